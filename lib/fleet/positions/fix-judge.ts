import { sphericalDistance } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { remoteness } from '#lib/data/quality/qartod';
import { AWASH } from '#lib/planning/vehicle';
import { Fix } from '#proto/events';
import { BENEFIT_OF_DOUBT, FIX_ERROR, reachOf, secondsBetween } from './reach.js';

/** Metres a second: a vehicle may be on the deck of a fast boat. */
const CARRIED = 20;
/** Metres a second by which dead reckoning may go astray, and the seconds at the surface in which GPS puts that right. */
const [DRIFT, TIME_TO_FIX] = [1, 60];
/** A jump was real once so many fixes in a row agree, over so many seconds. */
const CONFIRMATIONS = [
  { fixes: 2, seconds: 10 },
  { fixes: 3, seconds: 3 },
  { fixes: 10, seconds: 0 },
];
/** Seconds within which a reading may have been placed by a fix. */
const PLACING = 2;

export interface Expected {
  speed: number;
  origin: LatLon;
  /** Where it has been sent. To turn up there is no accident, however soon. */
  targets: () => readonly LatLon[];
}

/** Tells one vehicle's false fixes by what it could have reached, and gives way when it has really been moved. */
export class FixJudge {
  /** False fixes in a row that agree with one another. */
  private doubted: { first: Fix; last: Fix; count: number } | undefined;
  private lastFalse: Fix | undefined;
  private dive: { began: number; ended: number } | undefined;

  constructor(readonly expected: Expected) {}

  /** Of one that would become the vehicle's place. `known` is that now. */
  isFalse(fix: Fix, known: Fix | undefined): boolean {
    const isFalse =
      this.isNowhere(fix) || (known !== undefined && !this.isReachable(fix, known) && !this.confirms(fix));
    if (isFalse) this.lastFalse = fix;
    else this.follow(fix, known);
    return isFalse;
  }

  /** Of an older one, which can only spoil the track. */
  wasFalse(fix: Fix, known: Fix | undefined): boolean {
    return (
      this.isNowhere(fix) ||
      (known !== undefined && !this.isReachable(fix, known) && !couldBeCarried(known, fix))
    );
  }

  /** Whether a reading has its place from a false fix. */
  misplaces(reading: Fix, known: Fix | undefined): boolean {
    const isBeside = this.lastFalse !== undefined && Math.abs(reading.time - this.lastFalse.time) <= PLACING;
    return isBeside && known !== undefined && !this.isReachable(reading, known);
  }

  private isNowhere(fix: Fix): boolean {
    return remoteness(fix, this.expected.origin) === Infinity;
  }

  private isReachable(fix: Fix, known: Fix): boolean {
    const { dive, expected } = this;
    const astray = dive && fix.time - dive.ended < TIME_TO_FIX ? DRIFT * (dive.ended - dive.began) : 0;
    const reach = BENEFIT_OF_DOUBT + astray + reachOf(expected.speed, secondsBetween(known, fix));
    return (
      sphericalDistance(known, fix) <= reach ||
      expected.targets().some((target) => sphericalDistance(target, fix) <= FIX_ERROR)
    );
  }

  private confirms(fix: Fix): boolean {
    const earlier = this.doubted && couldBeCarried(this.doubted.last, fix) ? this.doubted : undefined;
    const { first, count } = (this.doubted = {
      first: earlier?.first ?? fix,
      last: fix,
      count: (earlier?.count ?? 0) + 1,
    });
    return CONFIRMATIONS.some(
      ({ fixes, seconds }) => count >= fixes && secondsBetween(first, fix) >= seconds,
    );
  }

  private follow({ time, depth }: Fix, known: Fix | undefined): void {
    const { dive } = this;
    this.doubted = undefined;
    if (depth <= AWASH) return;
    const goesOn = dive && (known?.time ?? time) - dive.ended < TIME_TO_FIX;
    this.dive = { began: goesOn ? dive.began : (known?.time ?? time), ended: time };
  }
}

function couldBeCarried(from: Fix, to: Fix): boolean {
  return sphericalDistance(from, to) <= FIX_ERROR + CARRIED * secondsBetween(from, to);
}
