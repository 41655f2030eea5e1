import type { ClockChange, ClockSpell } from '#proto/events';

/** Seconds by which a stamp may differ from its arrival, or from what the last one led us to expect, and be believed. */
export const TOLERANCE = 30;
/** The year 2000. A clock that reads less has not been set. */
export const UNSET = 946_684_800;
/** The rest are in seconds. A lag that lasts this long is the clock's, and not a backlog's. */
const PERSISTENCE = 10;
/** After a few wild stamps, the spell that they broke into goes on. */
const RESUMABLE = 60;
/** How long before it was first heard a clock is taken to have been as wrong. */
const HINDSIGHT = 86_400;
/** Noise in the times of arrival. */
const JITTER = 5;
/** A stream is not held up from much before we first heard of it. A slow clock that was first heard by satellite seems so. */
const LONGEST_DELAY = 1800;
const MAX_SPELLS = 20;

/**
 * Turns one vehicle's stamps into the campaign's time. Between jumps a clock has one offset, so the vehicle's own
 * intervals are kept, even if it is a simulator's and runs fast. At a jump the offset is chosen to put the stamp at the
 * present, and is zero if the clock is right. Nothing here reads a clock: `at` is ours.
 */
export class VehicleClock {
  /** Seconds by which the clock was last seen to be ahead of ours. */
  skew = 0;
  /** How often it has been seen to jump. */
  jumps = 0;
  private spells: ClockSpell[] = [];
  /** The first of a run of stamps that lag. */
  private lagging: { stamp: number; at: number } | undefined;

  /** Seconds added to its stamps now. */
  get offset(): number {
    return this.spells.at(-1)?.offset ?? 0;
  }

  /** Its seconds in one of ours, and never less than 1. */
  get pace(): number {
    const spell = this.spells.at(-1);
    return spell ? paceOf(spell) : 1;
  }

  save(): ClockChange {
    return { skew: this.skew, spells: this.spells.map((spell) => ({ ...spell })) };
  }

  restore({ skew, spells }: ClockChange): void {
    [this.skew, this.spells] = [skew, spells.map((spell) => ({ ...spell }))];
  }

  /** Learns from a stamp that has only just been made. */
  hear(stamp: number, at: number): void {
    const current = this.spells.at(-1);
    if (stamp === current?.last) return;
    if (current && this.isBacklog(current, stamp, at)) return extend(current, stamp, at);
    this.lagging = undefined;
    this.skew = stamp - at;
    const spell = this.spells.findLast(
      (each) => (each === current || at - each.lastAt < RESUMABLE) && continues(each, stamp, at),
    );
    if (!spell) return this.begin(stamp, at, this.offsetFor(stamp, at));
    if (spell !== current) this.turnTo(spell, stamp + spell.offset);
    extend(spell, stamp, at);
  }

  /**
   * Learns from stamps that were sent at `at`, and may have waited for up to `longestWait` before that. One from the
   * future shows that the clock is ahead. An old one shows nothing, unless the next are just as old.
   */
  hearDelayed(stamps: readonly number[], at: number, longestWait = Infinity): void {
    const latest = stamps.reduce((most, stamp) => Math.max(most, stamp), -Infinity);
    const past = stamps.reduce(
      (most, stamp) => (isSane(stamp, at) ? Math.max(most, stamp) : most),
      -Infinity,
    );
    // A stray stamp among sound ones says nothing of them.
    const isStray = !stamps.some((stamp) => stamp > past && stamp < past + 10 * TOLERANCE);
    if (past > -Infinity && past < latest && isStray) this.hearOne(past, at, longestWait);
    if (latest > -Infinity) this.hearOne(latest, at, longestWait);
  }

  /** The time of a stamp of any age. Undefined if it is from the future or unset, and no spell accounts for that. */
  timeOf(stamp: number, at: number): number | undefined {
    const spell = this.spellOf(stamp, at);
    return spell ? stamp + spell.offset : isSane(stamp, at) ? stamp : undefined;
  }

  private hearOne(stamp: number, at: number, longestWait: number): void {
    const current = this.spells.at(-1);
    // A later message has overtaken it.
    if (current && at < current.lastAt) return;
    const time = this.timeOf(stamp, at);
    if (time === undefined || Math.abs(stamp - at) <= TOLERANCE) return this.hear(stamp, at);
    const isNewest = !current || time >= current.last + current.offset;
    if (isNewest && at - time <= longestWait) this.lagging = undefined;
    else if (this.keepsLagging(stamp, at)) {
      [this.skew, this.lagging] = [stamp - at, undefined];
      return this.begin(stamp, at, this.offsetFor(stamp, at));
    }
    if (!isNewest) return;
    if (current && time === stamp + current.offset) {
      extend(current, stamp, at);
      this.skew = Math.max(this.skew, stamp - at);
    } else if (time === stamp) {
      this.skew = 0;
      this.begin(stamp, at, 0);
    }
  }

  /** Whether stamps have kept step with their arrival, which those of a backlog do not. */
  private keepsLagging(stamp: number, at: number): boolean {
    const first = this.lagging;
    const waited = first ? at - first.at : 0;
    const isInStep = first && Math.abs(stamp - first.stamp - waited) <= 2 + 0.05 * waited;
    if (!isInStep) this.lagging = { stamp, at };
    return isInStep === true && waited >= PERSISTENCE;
  }

  /** A stream that was held up goes on from its last stamp, and soon catches up. */
  private isBacklog(spell: ClockSpell, stamp: number, at: number): boolean {
    if (
      stamp + spell.offset >= at - TOLERANCE ||
      stamp < spell.last - JITTER ||
      stamp > spell.last + TOLERANCE ||
      stamp + spell.offset < spell.firstAt - LONGEST_DELAY
    )
      return false;
    this.lagging ??= { stamp, at };
    return at - this.lagging.at < PERSISTENCE;
  }

  /** A fast clock has left ours behind, and its readings must stay in order, so the present is where it had got to. */
  private offsetFor(stamp: number, at: number): number {
    // Our own clock may be the one that is not set, on board.
    if (at < UNSET && stamp >= UNSET) return 0;
    const current = this.spells.at(-1);
    const lead = current && !isPutRight(current, stamp, at) ? leadOf(current) : 0;
    const present = lead > TOLERANCE ? at + lead : at;
    return Math.abs(present - stamp) <= TOLERANCE ? 0 : present - stamp;
  }

  private begin(stamp: number, at: number, offset: number): void {
    const before = this.spells.at(-1);
    const from = before ? before.last + before.offset : stamp + offset - HINDSIGHT;
    this.turnTo({ offset, first: stamp, last: stamp, firstAt: at, lastAt: at, from }, stamp + offset);
    if (this.spells.length <= MAX_SPELLS) return;
    const lengths = this.spells.slice(0, -2).map(({ first, last }) => last - first);
    this.spells.splice(lengths.indexOf(Math.min(...lengths)), 1);
  }

  private turnTo(spell: ClockSpell, time: number): void {
    const before = this.spells.at(-1);
    if (before) before.until = Math.max(time, before.last + before.offset);
    if (before) this.jumps++;
    spell.until = undefined;
    this.spells = [...this.spells.filter((other) => other !== spell), spell];
  }

  /** Of those in which the clock could have read so, the one whose own stamps are nearest, and then the latest. */
  private spellOf(stamp: number, at: number): ClockSpell | undefined {
    let best: { spell: ClockSpell; gap: number } | undefined;
    for (const spell of this.spells) {
      const time = stamp + spell.offset;
      const gap = Math.max(0, spell.first - JITTER - stamp, stamp - spell.last - JITTER);
      const until = spell.until ?? at + greatestLead(spell, at);
      // A fast clock covers much while we are briefly deaf, and its log holds all of that.
      const isNear = gap <= TOLERANCE * (paceOf(spell) - 1);
      const isPossible = isNear || (time >= spell.from - TOLERANCE && time <= until);
      if (isPossible && gap <= (best?.gap ?? Infinity)) best = { spell, gap };
    }
    return best?.spell;
  }
}

function isSane(stamp: number, at: number): boolean {
  return stamp >= UNSET && stamp <= at + TOLERANCE;
}

function extend(spell: ClockSpell, stamp: number, at: number): void {
  if (stamp > spell.last) Object.assign(spell, { last: stamp, lastAt: at });
}

/** How far its corrected time had run ahead of our clock. */
function leadOf({ last, lastAt, offset }: ClockSpell): number {
  return Math.max(0, last + offset - lastAt);
}

function paceOf(spell: ClockSpell): number {
  const gain = leadOf(spell) - Math.max(0, spell.first + spell.offset - spell.firstAt);
  return gain > JITTER ? 1 + gain / Math.max(1, spell.lastAt - spell.firstAt) : 1;
}

/** A simulator's pace is unsteady, so it may gain twice as fast as it has. */
function greatestLead(spell: ClockSpell, at: number): number {
  return leadOf(spell) + 2 * (paceOf(spell) - 1) * Math.max(1, at - spell.lastAt) + TOLERANCE;
}

/** The clock was wrong, or seemed so through a slow link, and has crept back to ours. */
function isPutRight(spell: ClockSpell, stamp: number, at: number): boolean {
  return (
    Math.abs(spell.first - spell.firstAt) > TOLERANCE &&
    Math.abs(stamp - at) < JITTER &&
    Math.abs(stamp - spell.last) <= TOLERANCE
  );
}

function continues(spell: ClockSpell, stamp: number, at: number): boolean {
  const lead = stamp + spell.offset - at;
  return (
    stamp >= spell.last - TOLERANCE * paceOf(spell) &&
    lead >= -TOLERANCE &&
    lead <= greatestLead(spell, at) &&
    !isPutRight(spell, stamp, at)
  );
}
