import { type Criterion, settingsOf } from '#lib/field/criteria';
import { distance, type Point, type Position } from '#lib/core/geo/point';
import { annealTour, type Tour } from './anneal-tour.js';
import { pathCost } from './budget.js';
import { cellsAlong } from './expected-readings.js';
import { Coverage } from './coverage.js';
import { cutAt } from './cut-path.js';
import { fitLanes } from './lanes.js';
import { type Prospect, prospect } from './prospect.js';
import type { Mission, Situation } from './strategy.js';

export interface TourSearch {
  criterion: Criterion;
  depths: readonly number[];
  effort: number;
  /** Seconds. */
  allowance: number;
}

/** Two searches start from each seed: one to polish it, and one hot enough to rearrange it. */
const SEARCHES = [
  { moves: 500, heat: 0.02 },
  { moves: 1500, heat: 0.25 },
];
/** A tour that is scored exactly is thinned to this many readings. With a precise sensor, fewer rank tours wrongly. */
const MAX_READINGS = 800;
/** The search is this much longer where the tour is chosen once. */
const ONCE_EFFORT = 6;
/** So many of the annealed tours are then ranked exactly. */
const FINALISTS = 5;

/** A tour for the rest of the budget, from the vehicle's position and to its end point if it has one. */
export async function searchTour(
  mission: Mission,
  situation: Situation,
  search: TourSearch,
): Promise<Point[]> {
  const { vehicle, chart } = mission;
  const budget = (vehicle.budget - situation.travelled) / (vehicle.end ? 1.02 : 1);
  const remembered = routeThrough(mission, situation, situation.tour);
  const spent = situation.tour.length > 0 ? pathCost(vehicle, situation.position, remembered) / budget : 0;
  // Variance does not depend on what is read, so a lone vehicle's tour is chosen once, and with more care.
  const isOnceForAll = settingsOf(search.criterion).name === 'ivr' && situation.otherTours.length === 0;
  if (isOnceForAll && Math.abs(spent - 1) < 0.1) return remembered;

  // Lanes are a good tour wherever the prospect is even, and a poor one costs only its own search.
  const turns = isOnceForAll ? [0, 90, 45, 135] : spent < 0.5 ? [0, 90] : [];
  const lanes = turns.map((turn) =>
    routeThrough(mission, situation, fitLanes(mission, situation, chart.lattice.shape.bearing + turn)),
  );
  const found = await prospect(mission, situation, search.criterion, search.depths);
  const effort = search.effort * (isOnceForAll ? ONCE_EFFORT : 1);
  const tours = annealAll(mission, situation, { ...search, effort }, found, budget, [remembered, ...lanes]);
  if (!isOnceForAll || situation.elapsed() > search.allowance) return tours[0].points;

  const finalists = [...lanes, ...tours.slice(0, FINALISTS).map(({ points }) => points)];
  const gains = await mission.field.score(
    'ivr',
    finalists.map((tour) => readingsOf(mission, tour, search.depths, budget)),
    situation.pending,
  );
  return finalists[gains.indexOf(Math.max(...gains))];
}

/** Best first. */
function annealAll(
  { vehicle }: Mission,
  situation: Situation,
  { effort, allowance }: TourSearch,
  found: Prospect,
  budget: number,
  seeds: readonly Point[][],
): Tour[] {
  const { chart, pending, otherTours } = situation;
  const { spacing } = chart.lattice.shape;
  // With the budget to pass closer than the correlation needs, what matters is the gaps between passes.
  const laneGap = (chart.waypoints.length * spacing * spacing) / vehicle.budget / (1 + otherTours.length);
  const reach = Math.max(spacing, Math.min(found.reach, 0.75 * laneGap));
  const coverage = new Coverage(
    found.places,
    found.weights,
    [...chart.water.boundary, ...found.places],
    reach,
  );
  // A pending reading stands for a cell's length of track.
  for (const { east, north } of pending)
    coverage.add([
      { east: east - spacing / 2, north },
      { east: east + spacing / 2, north },
    ]);
  for (const other of otherTours) coverage.add(other);
  const isOutOfTime = (): boolean => situation.elapsed() > allowance;
  return seeds
    .flatMap((seed) =>
      SEARCHES.map(({ moves, heat }) =>
        annealTour(seed, {
          coverage,
          vehicle,
          situation,
          budget,
          reach,
          heat,
          moves: effort * moves,
          isOutOfTime,
        }),
      ),
    )
    .sort((a, b) => b.worth - a.worth);
}

function readingsOf(
  mission: Mission,
  tour: readonly Point[],
  depths: readonly number[],
  budget: number,
): Position[] {
  const [from, ...path] = tour.map((point) => ({ ...point, depth: depths[0] }));
  const cells = cellsAlong(mission, from, cutAt(from, path, budget)[0]);
  const count = Math.min(cells.length, MAX_READINGS);
  return Array.from({ length: count }, (_, k) => ({
    ...cells[Math.floor((k * cells.length) / count)],
    depth: depths[k % depths.length],
  }));
}

/** From the vehicle's position through those of the points that can be reached, and on to its end point. */
function routeThrough(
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
