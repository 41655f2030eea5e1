import type { TimedPosition } from '#lib/core/geo/position-at';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, moved, type Point } from '#lib/core/geo/point';
import { wrapAngle } from '#lib/core/numerics/scalar';
import { Dive } from '#proto/events';

export interface DiveRules {
  /** Metres. Above it the antenna is taken to be out of the water. */
  surfaceDepth: number;
  /** Metres beyond what the vehicle's own motion could explain. */
  minJump: number;
}

/** Seconds at the surface after which the position is taken to be GPS's, jump or no jump. */
const TIME_TO_FIX = 15;
/** Seconds between positions beyond which a jump cannot be told from travel. */
const LONGEST_STEP = 60;
const STILL: Point = { east: 0, north: 0 };

/**
 * Finds the jump from dead reckoning to GPS that ends each dive. A navigation filter may take a few seconds over
 * it, so consecutive steps that are too long count as one jump.
 */
export class DiveFinder {
  readonly dives: Dive[] = [];
  private last: TimedPosition | undefined;
  private velocity = STILL;
  private surfacedAt: number | undefined;
  /** When the dive that has had no fix yet began. */
  private leftAt: number | undefined;
  private jump: { dive: Dive; offset: Point } | undefined;

  constructor(private readonly rules: DiveRules) {}

  /** In order of time. */
  add(position: TimedPosition): void {
    const { last = position } = this;
    if (this.last && position.time <= last.time) return;
    const isUp = position.depth <= this.rules.surfaceDepth;
    if (this.last) this.step(last, position, isUp);
    if (isUp) this.surfacedAt ??= position.time;
    else {
      if (last.time - (this.surfacedAt ?? Infinity) >= TIME_TO_FIX) this.leftAt = undefined;
      this.leftAt ??= last.time;
      this.surfacedAt = undefined;
    }
    this.last = position;
  }

  private step(from: TimedPosition, to: TimedPosition, isUp: boolean): void {
    const seconds = to.time - from.time;
    const frame = new LocalFrame(from);
    const travel = frame.toPoint(to);
    const surprise = moved(travel, this.velocity, -seconds);
    // Turning right round is the most that the vehicle can do by itself.
    const explained = this.rules.minJump + 2 * distance(this.velocity, STILL) * seconds;
    const isJump =
      isUp && seconds <= LONGEST_STEP && distance(surprise, STILL) > explained * (this.jump ? 0.5 : 1);
    if (isJump && !this.jump && this.leftAt !== undefined && this.leftAt < from.time) {
      const dive = Dive.create({ began: this.leftAt, reckoned: from.time });
      this.dives.push(dive);
      this.jump = { dive, offset: STILL };
      this.leftAt = undefined;
    }
    if (!isJump || !this.jump) {
      this.jump = undefined;
      this.velocity = moved(STILL, travel, 1 / seconds);
      return;
    }
    const offset = (this.jump.offset = moved(this.jump.offset, surprise, 1));
    const [shift, rate] = [offset, this.velocity].map((vector) => {
      const { lat, lon } = frame.toLatLon(vector);
      return { lat: lat - from.lat, lon: wrapAngle(lon - from.lon) };
    });
    Object.assign(this.jump.dive, {
      ...shift,
      metres: distance(offset, STILL),
      fixed: to.time,
      fixLat: to.lat,
      fixLon: to.lon,
      latRate: rate.lat,
      lonRate: rate.lon,
    });
  }
}
