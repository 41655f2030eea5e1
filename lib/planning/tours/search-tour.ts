import { distance, type Point } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import { clamp } from '#lib/core/numerics/scalar';
import { settingsOf } from '#lib/field/criteria';
import { pathCost } from '../budget.js';
import { cutAt } from '../cut-path.js';
import { fitLanes } from '../lanes.js';
import { bestFirst } from '../ranking.js';
import type { Candidate, Mission, Situation } from '../strategy.js';
import { annealTour } from './anneal-tour.js';
import { prospect, type Subject } from './prospect.js';
import { TourWorth } from './tour-worth.js';

export interface TourSearch {
  subjects: readonly Subject[];
  depths: readonly number[];
  effort: number;
  /** Seconds. */
  allowance: number;
}

const POLISH = { moves: 600, heat: 0.02 };
const REARRANGE = { moves: 700, heat: 0.1 };
const AFRESH = { moves: 1200, heat: 0.2 };
/** Those moves suit a tour of so many reaches. A longer one counts as up to so many of those. */
const USUAL_REACHES = 30;
const LONGEST = { first: 3.5, later: 2 };
/**
 * The last tour counts as this much better than it is. Many are worth nearly the same, and each change wastes what was
 * set up. Variance hardly depends on what is read, so a tour for that alone is best left just as it was.
 */
const LOYALTY = { refined: 1.04, unchanged: 1.1 };

/** Tours for the rest of the budget, best first, from the vehicle's position and to its end point if it has one. */
export async function searchTours(
  mission: Mission,
  situation: Situation,
  { subjects, depths, effort, allowance }: TourSearch,
): Promise<Candidate[]> {
  const { vehicle } = mission;
  const { chart, pending, otherTours } = situation;
  const { spacing, bearing } = chart.lattice.shape;
  const budget = (vehicle.budget - situation.travelled) / (vehicle.end ? 1.02 : 1);
  const remembered = routeThrough(mission, situation, situation.tour);
  const spent = situation.tour.length > 0 ? pathCost(vehicle, situation.position, remembered) / budget : 0;
  const lanes = (turn: number): Point[] => {
    const points = fitLanes(mission, situation, bearing + turn).map((point) => ({ ...point, depth: 0 }));
    return routeThrough(mission, situation, cutAt(situation.position, points, budget)[0]);
  };
  const area = chart.lattice.columns.length * spacing * spacing;
  /** Metres between passes, if the tours were spread evenly. */
  const gap = area / vehicle.budget / (1 + otherTours.length);
  const found = await prospect(mission, situation, subjects, depths);
  const reach = Math.max(spacing, Math.min(gap / 2, Math.sqrt(area) / 6, budget / 3));
  const size = clamp(budget / reach / USUAL_REACHES, 1, LONGEST.first);
  const isOutOfTime = (): boolean => situation.elapsed() > allowance;
  return withScratch((scratch) => {
    const worth = new TourWorth(found, scratch);
    for (const place of pending) worth.try(place, place, 1);
    worth.settle(true);
    for (const other of otherTours) worth.add(other);
    const search = (
      label: string,
      seed: readonly Point[],
      { moves, heat }: typeof POLISH,
      times = 1,
    ): Candidate => {
      const annealing = { worth, vehicle, situation, budget, reach, heat, isOutOfTime };
      const { points, worth: score } = annealTour(seed, { ...annealing, moves: effort * times * moves });
      return {
        waypoints: points.slice(1).map(({ east, north }) => ({ east, north, depth: 0 })),
        score,
        label,
      };
    };

    if (spent < 0.5) {
      // Lanes are a good tour wherever the prospect is even, and a poor one costs only its own search.
      const fresh = [0, 90, 45, 135].map((turn) =>
        search(`A new tour, from lanes at ${Math.round(bearing + turn) % 180}°`, lanes(turn), REARRANGE),
      );
      const [best, ...others] = bestFirst(fresh, ({ score }) => score);
      // A budget that is more than the area can use comes here at every step, and must not be slow.
      if (situation.tour.length > 0) return [best, ...others];
      const further = search(best.label ?? '', [remembered[0], ...best.waypoints], REARRANGE, size * size);
      return [...bestFirst([further, best], ({ score }) => score).slice(0, 1), ...others];
    }
    const times = Math.min(size, LONGEST.later);
    const tours = [
      search('The last tour, refined', remembered, POLISH, times),
      search('The last tour, rearranged', remembered, REARRANGE, times),
      // A long tour that is made anew in one search is no match for one that has had many.
      ...(size < LONGEST.later
        ? [search('A new tour', lanes(180 * situation.random.uniform()), AFRESH)]
        : []),
    ];
    if (subjects.some(({ criterion }) => settingsOf(criterion).name !== 'ivr'))
      return bestFirst(tours, (tour) => (tour === tours[0] ? LOYALTY.refined : 1) * tour.score);
    const kept = search('The last tour, as it was', remembered, POLISH, 0);
    return bestFirst([kept, ...tours], (tour) => (tour === kept ? LOYALTY.unchanged : 1) * tour.score);
  });
}

/** From the vehicle's position through those of the points that can be reached, and on to its end point. */
export function routeThrough(
  { vehicle, chart: open }: Mission,
  { chart, position }: Situation,
  points: readonly Point[],
): Point[] {
  const route: Point[] = [{ east: position.east, north: position.north }];
  for (const point of points) {
    const at = route[route.length - 1];
    if (distance(at, point) > 1 && !chart.water.hazardAt(point))
      route.push(...(chart.router.route(at, point) ?? []));
  }
  const [last, { end }] = [route[route.length - 1], vehicle];
  if (!end || (route.length > 1 && distance(last, end) < 1e-6)) return route;
  // Traffic at the end point will have moved on by the time that the tour gets there.
  return [...route, ...(chart.router.route(last, end) ?? open.router.route(last, end) ?? [end])];
}
