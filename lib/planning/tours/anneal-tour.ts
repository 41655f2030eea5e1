import { distance, type Point, pointBetween } from '#lib/core/geo/point';
import { legCost, pathCost } from '../budget.js';
import type { Situation } from '../strategy.js';
import type { Vehicle } from '../vehicle.js';
import type { TourWorth } from './tour-worth.js';

export interface Annealing {
  worth: TourWorth;
  vehicle: Vehicle;
  situation: Situation;
  /** Metres that the tour may cost. */
  budget: number;
  reach: number;
  moves: number;
  /** The loss that is accepted at first, in reaches of tour. */
  heat: number;
  isOutOfTime: () => boolean;
}

export interface Tour {
  /** From the vehicle's position, and to its end point if it has one. */
  points: Point[];
  worth: number;
}

/** Replaces the points strictly between two indices. `isReversal` keeps the legs among them. */
interface Move {
  before: number;
  after: number;
  points: Point[];
  isReversal?: boolean;
}

/** Near the optimum, one more metre is worth about this share of the tour's average metre. */
const MARGINAL_SHARE = 0.5;
/** No move gains more than so many average metres for each of its own, so a dearer one is not tried. */
const MOST_SHARE = 3;
/** Any move but a reversal has up to two legs, before it and after. */
const LEGS = [[], [0], [0, 1]];
/** Of all that is at stake. Less is rounding, which must not steer the search. */
const LEAST_WORTH = 1e-6;
/** The price of a metre grows no further than e to this. */
const STEEPEST = 8;

/**
 * Improves a tour by simulated annealing. The budget is a price on length that rises steeply around it, and ever more
 * so as the search cools, since a hard limit would stop length from moving between parts of the tour.
 */
export function annealTour(seed: readonly Point[], annealing: Annealing): Tour {
  const { worth, vehicle, situation, budget, reach, moves, heat } = annealing;
  const { random, chart } = situation;
  const base = worth.value;
  const tour = [...seed];
  worth.add(tour);
  let cost = pathCost(vehicle, tour[0], tour);
  const perMetre = (): number => Math.max(worth.value - base, LEAST_WORTH) / Math.max(cost, reach);
  const price = (length: number, softness: number, rate: number): number => {
    const over = (length - budget) / softness;
    return rate * softness * Math.exp(Math.min(over, STEEPEST)) * (1 + Math.max(0, over - STEEPEST));
  };

  for (let k = 0; k < moves && (k % 256 !== 0 || !annealing.isOutOfTime()); k++) {
    const left = 1 - k / moves;
    const move = propose(tour, annealing);
    if (!move) continue;
    const old = tour.slice(move.before, move.after + 1);
    const next = [old[0], ...move.points, ...(move.after < tour.length ? old.slice(-1) : [])];
    const longer = pathCost(vehicle, next[0], next) - pathCost(vehicle, old[0], old);
    const [rate, softness] = [perMetre(), budget * (0.004 + 0.04 * left)];
    const dearer =
      price(cost + longer, softness, MARGINAL_SHARE * rate) - price(cost, softness, MARGINAL_SHARE * rate);
    const temperature = heat * reach * rate * left * left;
    const needed = dearer + temperature * Math.log(random.uniform());
    if (needed > MOST_SHARE * rate * (Math.abs(longer) + reach)) continue;
    const changed = (path: readonly Point[]): number[] =>
      move.isReversal
        ? [0, move.points.length].filter((leg) => leg + 1 < path.length)
        : LEGS[path.length - 1];
    for (const leg of changed(old)) worth.try(old[leg], old[leg + 1], -1);
    for (const leg of changed(next)) worth.try(next[leg], next[leg + 1], 1);
    const isKept =
      worth.gain() > needed &&
      (move.isReversal ?? move.points.every((point) => chart.water.hasRoomAt(point, chart.margin))) &&
      changed(next).every((leg) => chart.router.isClear(next[leg], next[leg + 1]));
    worth.settle(isKept);
    if (!isKept) continue;
    tour.splice(move.before + 1, move.after - move.before - 1, ...move.points);
    cost += longer;
  }
  // Tours are compared as if each had been trimmed or stretched to the budget.
  const trimmed = worth.value - base - (cost > budget ? 1 : 0) * perMetre() * (cost - budget);
  worth.add(tour, -1);
  return { points: tour, worth: trimmed };
}

function propose(
  tour: readonly Point[],
  { vehicle, situation: { random }, reach }: Annealing,
): Move | undefined {
  const pick = (count: number): number => Math.floor(count * random.uniform());
  const jiggle = ({ east, north }: Point): Point => {
    const size = reach * 1.5 * random.uniform() ** 2;
    return { east: east + size * random.normal(), north: north + size * random.normal() };
  };
  const movable = tour.length - (vehicle.end ? 2 : 1);
  const at = 1 + pick(movable);
  const kind = random.uniform();
  // Very short legs add nothing that a vehicle could fly, or a reading tell.
  const isRoomy = (point: Point, before: number, after: number): boolean =>
    [before, after].every((k) => k >= tour.length || distance(point, tour[k]) > reach / 3);

  if (kind < 0.2 || movable < 1) {
    const before = pick(movable + 1);
    const point = jiggle(
      before + 1 < tour.length
        ? pointBetween(tour[before], tour[before + 1], random.uniform())
        : tour[before],
    );
    return isRoomy(point, before, before + 1) ? { before, after: before + 1, points: [point] } : undefined;
  }
  if (kind < 0.35) return tour.length > 2 ? { before: at - 1, after: at + 1, points: [] } : undefined;
  if (kind < 0.5) {
    const [first, last] = [at, 1 + pick(movable)].sort((a, b) => a - b);
    // Most reversals are far too long to be worth trying.
    const added =
      legCost(vehicle, tour[first - 1], tour[last]) +
      (last + 1 < tour.length ? legCost(vehicle, tour[first], tour[last + 1]) : 0);
    const isWorthTrying = first < last && added < 8 * reach;
    return isWorthTrying
      ? {
          before: first - 1,
          after: last + 1,
          points: tour.slice(first, last + 1).reverse(),
          isReversal: true,
        }
      : undefined;
  }
  const point = jiggle(tour[at]);
  return isRoomy(point, at - 1, at + 1) ? { before: at - 1, after: at + 1, points: [point] } : undefined;
}
