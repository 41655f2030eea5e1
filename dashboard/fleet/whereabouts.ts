import type { VehicleView } from '#lib/api/views';
import type { LatLon } from '#lib/core/geo/point';
import { AWASH } from '#lib/planning/vehicle';
import { toSeconds } from '../format/time';
import { legBetween, travel } from '../map/geometry';

/** Seconds. After the first, a diving vehicle is taken to be out of reach; after the second, a position is stale. */
const [SILENT, STALE] = [2, 20];

export interface Whereabouts {
  place: LatLon;
  heading: number | null;
  /** `reckoned` is the vehicle's own estimate under water, and `projected` is ours, along its plan. */
  certainty: 'fixed' | 'reckoned' | 'projected' | 'stale';
  /** Seconds since the vehicle was there. */
  age: number;
  /** Our seconds until it should be up. Negative if it is late. */
  surfacesIn: number | undefined;
  /** What is left of its plan from `place`. */
  ahead: LatLon[];
}

type Reported = Pick<VehicleView, 'position' | 'positionHeldAt' | 'surfacesAfter' | 'ahead' | 'speed'>;

/** Where a vehicle is thought to be at `now`, and how surely. `pace` is its seconds in one of ours. */
export function whereaboutsOf(
  { position, positionHeldAt, surfacesAfter, ahead, speed }: Reported,
  now: number,
  pace: number,
): Whereabouts | undefined {
  if (!position || !positionHeldAt) return undefined;
  const age = Math.max(0, now - toSeconds(positionHeldAt));
  const surfacesIn = surfacesAfter === null ? undefined : surfacesAfter / pace - age;
  const reported = { place: position, heading: position.heading, age, surfacesIn, ahead };
  if (age > STALE + 1.2 * ((surfacesAfter ?? 0) / pace)) return { ...reported, certainty: 'stale' };
  if (surfacesIn === undefined || age <= SILENT)
    return { ...reported, certainty: position.depth > AWASH ? 'reckoned' : 'fixed' };

  let [place, heading, left]: [LatLon, number | null, number] = [
    position,
    position.heading,
    speed * pace * age,
  ];
  for (const [k, to] of ahead.entries()) {
    const { metres, degrees } = legBetween(place, to);
    if (metres > left)
      return {
        ...reported,
        certainty: 'projected',
        place: travel(place, degrees, left),
        heading: degrees,
        ahead: ahead.slice(k),
      };
    [place, heading, left] = [to, degrees, left - metres];
  }
  return { ...reported, certainty: 'projected', place, heading, ahead: [] };
}
