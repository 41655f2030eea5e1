import type { FixJudge } from '#lib/fleet/positions/fix-judge';
import type { ClockChange, Fix } from '#proto/events';
import { TOLERANCE, VehicleClock } from './vehicle-clock.js';

/** Seconds by which datagrams, or two live links, may be out of turn. */
export const DISORDER = 3;
/** The least step between two moments of ours that a double can hold. */
const INSTANT = 1e-6;

type Stamped = Pick<Fix, 'time' | 'stamp'>;

/** The one meaning of newest: it held later by our clock, whatever the vehicle's read. */
export function isNewer({ heldAt = 0 }: Fix, than: Fix | undefined): boolean {
  return heldAt > (than?.heldAt ?? 0);
}

/** Dates what one vehicle's links report: each thing gets the campaign's time, and a fix also when it held by ours. */
export class Timekeeper {
  private readonly clock = new VehicleClock();
  private heard: Fix | undefined;
  private moment = 0;
  /** The clock as it was at the newest fix, and as the journal has been told. */
  private jumps = 0;
  private told: { jumps: number; skew: number; pace: number };

  constructor(
    private readonly state: { fix: Fix | undefined; clock: VehicleClock },
    private readonly now: () => number,
  ) {
    this.clock.restore(state.clock.save());
    this.told = { jumps: 0, skew: this.clock.skew, pace: this.clock.pace };
  }

  /** What we have just heard may not be in the journal yet. */
  get newest(): Fix | undefined {
    const { fix } = this.state;
    return this.heard && isNewer(this.heard, fix) ? this.heard : fix;
  }

  /** Now, and later than the last time that it was asked, so that what a stream says stays in order. */
  present(): number {
    return (this.moment = Math.max(this.now(), this.moment + INSTANT, (this.newest?.heldAt ?? 0) + INSTANT));
  }

  hear(stamp: number): void {
    if (Number.isFinite(stamp)) this.clock.hear(stamp, this.now());
  }

  hearDelayed(stamps: readonly number[], sentAt: number, longestWait?: number): void {
    this.clock.hearDelayed(stamps.filter(Number.isFinite), sentAt, longestWait);
  }

  /** With the campaign's time. One that no spell of the clock accounts for keeps its own, unless that is yet to come. */
  correct<Item extends Stamped>(item: Item, at = this.now()): Item {
    const stamp = item.stamp ?? item.time;
    const time =
      this.clock.timeOf(stamp, at) ?? (item.time >= 0 && item.time <= at + TOLERANCE ? item.time : at);
    if (time === stamp) return item.stamp === undefined ? item : { ...item, time, stamp: undefined };
    return { ...item, time, stamp: Number.isFinite(stamp) ? stamp : undefined };
  }

  /** When each of a message's stamps held, by our clock: before it was sent, and before any fix with a later time. */
  heldAtAmong(stamps: readonly number[], sentAt: number): (stamp: number) => number {
    const { newest, clock } = this;
    const timeOf = (time: number): number => this.correct({ time }, sentAt).time;
    // Where a clock is a little ahead, the stamps keep their order.
    const ahead = stamps.reduce((most, stamp) => Math.max(most, timeOf(stamp) - sentAt), 0);
    const later = clock.jumps === this.jumps ? newest : undefined;
    return (stamp) => {
      const time = timeOf(stamp);
      const bound =
        later && time < later.time ? (later.heldAt ?? 0) - (later.time - time) / clock.pace : Infinity;
      return Math.min(sentAt, time - ahead, bound);
    };
  }

  /** A corrected fix with the time at which it held, or with zero if it is false, a repeat, or came a moment out of turn. */
  rank(fix: Fix, heldAt: number, judge: FixJudge): Fix {
    const { newest, clock } = this;
    const isOvertaken =
      newest &&
      clock.jumps === this.jumps &&
      (fix.time === newest.time || (fix.time < newest.time && heldAt < (newest.heldAt ?? 0) + DISORDER));
    const ranked = { ...fix, heldAt: isOvertaken ? 0 : heldAt };
    const isLatest = isNewer(ranked, newest);
    if (isLatest ? judge.isFalse(ranked, newest) : judge.wasFalse(ranked, newest))
      return { ...fix, heldAt: 0, isFalse: true };
    if (isLatest) [this.heard, this.jumps] = [ranked, clock.jumps];
    return ranked;
  }

  /** What the journal should be told of the clock, if anything. A fast one is told of at a steady rate. */
  takeChange(): ClockChange | undefined {
    const { jumps, skew, pace } = this.clock;
    const hasMoved = Math.abs(skew - this.told.skew) > TOLERANCE * this.told.pace;
    if (jumps === this.told.jumps && !hasMoved) return undefined;
    this.told = { jumps, skew, pace };
    return this.clock.save();
  }
}
