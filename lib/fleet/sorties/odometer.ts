import { geodesicDistance, LocalFrame } from '#lib/core/geo/local-frame';
import { distance, moved, type Point } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';
import type { Departure, Fix, Odometry } from '#proto/events';
import { UNSET } from '../clock/vehicle-clock.js';
import { type CommandRecord, isFromAgent } from '../commanding/commands.js';
import { BENEFIT_OF_DOUBT, FIX_ERROR, reachOf, secondsBetween } from '../positions/reach.js';

/** Moves shorter than this are not added up, or the jitter of a waiting vehicle's GPS would spend its budget. */
const STEP = 5;
/** Seconds. */
const LONGEST_STEP = 60;
/** Cut corners make a track a little shorter than its plan. One shorter than this share has gaps. */
const WHOLE_TRACK = 0.8;
/** A longer wait, in seconds, is taken to be on deck, unless someone has said that the vehicle is in the water. */
const LONGEST_WAIT = 900;
/** A waiting vehicle that gets so many metres through the water, faster than any drift in m/s, is being carried. */
const RIDE = { metres: 150, speed: 0.5 };

/** Which waits count: every one, as in a journal with no launches; all but rides; or only the short ones of those. */
export type Waits = 'all' | 'afloat' | 'short';

/** Metres through the water, given the forecast current, and seconds, in one sortie. */
export class Odometer {
  metres = 0;
  /** By the vehicle's clock, without its jumps. */
  seconds = 0;
  current: Point = { east: 0, north: 0 };
  speed = 1;
  /** Unset between sorties. */
  private waits: Waits | undefined;
  private mark: Fix | undefined;
  private departure: (Departure & { sentAt?: number }) | undefined;
  /** The latest long step, which the next fixes may yet show to have been to a false place. */
  private leap: { from: Fix; step: number; metres: number } | undefined;
  /** The present wait, and how much of it is in `seconds`. */
  private wait: { from: Fix; seconds: number; counted: number; isAshore: boolean } | undefined;
  /** Seconds that a finished plan must have taken, and no fix has yet shown. */
  private unseen = 0;

  /** Seconds for which it has had nothing to do. */
  get waited(): number {
    return this.wait?.seconds ?? 0;
  }

  /** The time of the last position at which it was under way. */
  get underWayUntil(): number | undefined {
    return (this.wait?.from ?? this.mark)?.time;
  }

  start(waits: Waits): void {
    this.waits = waits;
    // It may last have been heard on the quay.
    if (waits === 'afloat') this.mark = undefined;
  }

  stop(): void {
    [this.metres, this.seconds, this.unseen] = [0, 0, 0];
    this.waits = this.departure = this.leap = this.wait = undefined;
  }

  /** `isDriving` is the vehicle's own last word, which a long silence outdates. */
  move(to: Fix, { isCommanded, isDriving }: { isCommanded: boolean; isDriving: boolean }): void {
    const { mark } = this;
    if (mark && this.waits) {
      // On board there may be no clock that is right, until one is set.
      const seconds = mark.time < UNSET && to.time >= UNSET ? 0 : Math.max(0, to.time - mark.time);
      const step = this.throughWater(mark, to, seconds);
      if (step < STEP && seconds < LONGEST_STEP) return;
      const isUnderWay = this.waits === 'all' || isCommanded || (isDriving && seconds <= LONGEST_WAIT);
      const driven = isUnderWay ? this.sinceSent(mark, to, seconds) : Math.min(seconds, this.unseen);
      if (driven > 0) this.wait = undefined;
      if (isUnderWay && driven === seconds && step >= STEP) this.count(mark, to, step);
      if (driven < seconds) this.idle(driven > 0 ? to : mark, to, seconds - driven);
      [this.seconds, this.unseen] = [this.seconds + driven, 0];
    }
    this.mark = to;
  }

  restore({ metres, seconds, running, mark, departure, waits = 'all' }: Odometry): void {
    Object.assign(this, { metres, seconds, waits: running ? waits : undefined, mark, departure });
  }

  save(): Odometry {
    const { metres, seconds, waits, mark, departure } = this;
    return { metres, seconds, running: waits !== undefined, mark, departure, waits };
  }

  atLeast(metres: number): void {
    this.metres = Math.max(this.metres, metres);
  }

  /** A vehicle reports nothing under water, so a finished plan counts in full even if the track shows less. */
  follow(command: CommandRecord, time: number): void {
    const { id, stage, waypoints } = command;
    if (isFromAgent(command) || !this.waits) return;
    if (stage === 'sent' && this.departure?.command !== id)
      this.departure = { command: id, metres: this.metres, from: this.mark, sentAt: time };
    if (stage !== 'done' || this.departure?.command !== id) return;
    const { metres, from } = this.departure;
    const planned = waypoints.reduce(
      (sum, to, k) => sum + geodesicDistance(k === 0 ? (from ?? to) : waypoints[k - 1], to),
      0,
    );
    if (this.metres - metres >= WHOLE_TRACK * planned) return;
    this.unseen = (metres + planned - this.metres) / this.speed;
    this.metres = metres + planned;
  }

  private throughWater(from: Fix, to: Fix, seconds: number): number {
    return distance(moved({ east: 0, north: 0 }, this.current, seconds), new LocalFrame(from).toPoint(to));
  }

  /** Of a step's seconds, all but a long silence before its command went out. */
  private sinceSent(from: Fix, to: Fix, seconds: number): number {
    const { sentAt = 0 } = this.departure ?? {};
    const wasSilent = seconds > LONGEST_WAIT && sentAt - (from.heldAt ?? sentAt) > LONGEST_WAIT;
    return wasSilent && this.waits !== 'all' ? clamp((to.heldAt ?? 0) - sentAt, 0, seconds) : seconds;
  }

  /** A wait counts until it turns out to have been on deck, and is then given back. */
  private idle(from: Fix, to: Fix, seconds: number): void {
    const wait = (this.wait ??= { from, seconds: 0, counted: 0, isAshore: false });
    wait.seconds += seconds;
    const gone = this.throughWater(wait.from, to, wait.seconds);
    const isCarried = gone > RIDE.metres && this.throughWater(from, to, seconds) > RIDE.speed * seconds;
    wait.isAshore ||= isCarried || (this.waits === 'short' && wait.seconds > LONGEST_WAIT);
    const counted = wait.isAshore ? 0 : wait.seconds;
    [this.seconds, wait.counted] = [this.seconds + counted - wait.counted, counted];
  }

  /** A jump, true or false, was not made under the vehicle's own power. */
  private count(from: Fix, to: Fix, step: number): void {
    const { leap, speed } = this;
    const excess = step - reachOf(speed, secondsBetween(from, to));
    const back = leap && excess > FIX_ERROR ? geodesicDistance(leap.from, to) : Infinity;
    if (leap && back < leap.step && this.metres - leap.metres < leap.step) {
      this.metres -= leap.step - back;
      this.leap = undefined;
    } else if (excess <= BENEFIT_OF_DOUBT) {
      this.metres += step;
      if (step > FIX_ERROR) this.leap = { from, step, metres: this.metres };
    }
  }
}
