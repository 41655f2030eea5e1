import { distance, type Point } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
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
/** The last tour counts as this much better than it is. Many are worth nearly the same, and each change wastes what was set up. */
const LOYALTY = 1.04;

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
  // Lanes are a good tour wherever the prospect is even, and a poor one costs only its own search.
  const searches =
    spent < 0.5
      ? [0, 90, 45, 135].map((turn) => ({
          seed: lanes(turn),
          ...REARRANGE,
          label: `A new tour, from lanes at ${Math.round(bearing + turn) % 180}°`,
        }))
      : [
          { seed: remembered, ...POLISH, label: 'The last tour, refined' },
          { seed: remembered, ...REARRANGE, label: 'The last tour, rearranged' },
          { seed: lanes(180 * situation.random.uniform()), ...AFRESH, label: 'A new tour' },
        ];

  const area = chart.lattice.columns.length * spacing * spacing;
  const gap = area / vehicle.budget / (1 + otherTours.length);
  const found = await prospect(mission, situation, subjects, depths, area / budget / (1 + otherTours.length));
  const reach = Math.max(spacing, Math.min(gap / 2, Math.sqrt(area) / 6, budget / 3));
  const isOutOfTime = (): boolean => situation.elapsed() > allowance;
  return withScratch((scratch) => {
    const worth = new TourWorth(found, scratch);
    for (const place of pending) worth.try(place, place, 1);
    worth.settle(true);
    for (const other of otherTours) worth.add(other);
    const tours = searches.map(({ seed, moves, heat, label }) => {
      const tour = annealTour(seed, {
        worth,
        vehicle,
        situation,
        budget,
        reach,
        heat,
        moves: effort * moves,
        isOutOfTime,
      });
      return {
        waypoints: tour.points.slice(1).map(({ east, north }) => ({ east, north, depth: 0 })),
        score: tour.worth,
        label,
      };
    });
    const kept = spent < 0.5 ? undefined : tours[0];
    return bestFirst(tours, (tour) => (tour === kept ? LOYALTY : 1) * tour.score);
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
