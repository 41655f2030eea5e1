import { geodesicDistance, LocalFrame } from '#lib/core/geo/local-frame';
import { distance, moved, type Point } from '#lib/core/geo/point';
import type { Departure, Fix, Odometry } from '#proto/events';
import { UNSET } from './clock/vehicle-clock.js';
import { type CommandRecord, isFromAgent } from './commanding/commands.js';
import { BENEFIT_OF_DOUBT, FIX_ERROR, reachOf, secondsBetween } from './positions/reach.js';

/** Moves shorter than this are not added up, or the jitter of a waiting vehicle's GPS would spend its budget. */
const STEP = 5;
/** Seconds. */
const LONGEST_STEP = 60;
/** Cut corners make a track a little shorter than its plan. One shorter than this share has gaps. */
const WHOLE_TRACK = 0.8;

/** Metres through the water, given the forecast current, and seconds, since the first command was sent. */
export class Odometer {
  metres = 0;
  /** By the vehicle's clock, without its jumps. */
  seconds = 0;
  private mark: Fix | undefined;
  private isRunning = false;
  private departure: Departure | undefined;

  /** The latest long step, which the next fixes may yet show to have been to a false place. */
  private leap: { from: Fix; step: number; metres: number } | undefined;

  constructor(
    private readonly current: Point,
    private readonly speed: number,
  ) {}

  move(to: Fix): void {
    const { mark, current } = this;
    if (mark && this.isRunning) {
      // On board there may be no clock that is right, until one is set.
      const seconds = mark.time < UNSET && to.time >= UNSET ? 0 : Math.max(0, to.time - mark.time);
      const step = distance(moved({ east: 0, north: 0 }, current, seconds), new LocalFrame(mark).toPoint(to));
      if (step < STEP && seconds < LONGEST_STEP) return;
      if (step >= STEP) this.count(mark, to, step);
      this.seconds += seconds;
    }
    this.mark = to;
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

  restore({ metres, seconds, running, mark, departure }: Odometry): void {
    Object.assign(this, { metres, seconds, isRunning: running, mark, departure });
  }

  save(): Odometry {
    const { metres, seconds, isRunning, mark, departure } = this;
    return { metres, seconds, running: isRunning, mark, departure };
  }

  atLeast(metres: number): void {
    this.metres = Math.max(this.metres, metres);
  }

  /** A vehicle reports nothing under water, so a finished plan counts in full even if the track shows less. */
  follow(command: CommandRecord): void {
    const { id, stage, waypoints } = command;
    this.isRunning ||= stage === 'sent' || stage === 'executing';
    if (isFromAgent(command)) return;
    if (stage === 'sent' && this.departure?.command !== id)
      this.departure = { command: id, metres: this.metres, from: this.mark };
    if (stage !== 'done' || this.departure?.command !== id) return;
    const { metres, from } = this.departure;
    const planned = waypoints.reduce(
      (sum, to, k) => sum + geodesicDistance(k === 0 ? (from ?? to) : waypoints[k - 1], to),
      0,
    );
    if (this.metres - metres < WHOLE_TRACK * planned) this.metres = metres + planned;
  }
}
