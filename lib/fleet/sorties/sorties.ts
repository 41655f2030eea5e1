import type { Event, Fix, SortieChange } from '#proto/events';
import type { Odometer } from './odometer.js';

/** Per cent by which a battery's charge jumps when it has been changed, and no rest explains. */
const FRESH_BATTERY = 25;
/** Seconds that it takes to change one. An autopilot that restarts is quicker, and also takes its battery for full. */
const SWAP = 120;

/** A launch or a recovery. Its time is the campaign's. */
export interface Passage extends Omit<SortieChange, 'stage'> {
  time: number;
  actor: string;
}

export interface Sortie {
  /** The journal position of its start. */
  seq: number;
  launch: Passage;
  /** With what it came to. */
  recovery?: Passage & { metres: number; seconds: number };
}

/** One vehicle's times in the water. Its odometer runs for one at a time. */
export class Sorties {
  /** Oldest first. */
  readonly all: Sortie[] = [];
  /** By our clock: when the last recovery was journalled, and when a fresh battery showed in this sortie. */
  recoveredAt = -Infinity;
  rechargedAt = -Infinity;
  private pausedAt = -Infinity;

  constructor(private readonly odometer: Odometer) {}

  get open(): Sortie | undefined {
    const last = this.all.at(-1);
    return last?.recovery ? undefined : last;
  }

  get recoveries(): number {
    return this.all.length - (this.open ? 1 : 0);
  }

  /** It has been recovered, and not launched again. */
  get isOnDeck(): boolean {
    return this.all.length > 0 && !this.open;
  }

  apply({ seq, time, actor, receivedAt }: Event, { stage, inferred, reason }: SortieChange): void {
    const { open, odometer } = this;
    const passage = { time, actor, inferred, reason };
    this.rechargedAt = -Infinity;
    if (open) {
      open.recovery = { ...passage, metres: odometer.metres, seconds: odometer.seconds };
      this.recoveredAt = receivedAt;
      odometer.stop();
    }
    if (stage !== 'launched') return;
    this.all.push({ seq, launch: passage });
    odometer.start(inferred ? 'short' : 'afloat');
  }

  /** An older journal has no launches. Its one sortie begins with the first command, and all its time counts. */
  setOff({ seq, time, actor }: Event, fix: Fix | undefined): void {
    if (this.all.length > 0) return;
    const reason = 'It was sent its first command.';
    this.all.push({ seq, launch: { time: fix?.time ?? time, actor, inferred: true, reason } });
    this.odometer.start('all');
  }

  /** The vehicle had been silent or idle for `seconds`. */
  notePause(seconds: number, now: number): void {
    if (seconds >= SWAP) this.pausedAt = now;
  }

  /** A gauge may read zero until it has settled. */
  noteBattery(before = 0, after = 0, now: number): void {
    if (before > 0 && after - before >= FRESH_BATTERY && now - this.pausedAt < SWAP) this.rechargedAt = now;
  }
}
