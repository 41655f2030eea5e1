// What there is to learn and where, boiled down to the plane for a tour search.
import { type Criterion, settingsOf } from '#lib/field/criteria';
import { standardThreshold } from '#lib/field/excursion';
import { moved, type Point, type Position, towards } from '#lib/core/geo/point';
import type { Mission, Situation } from './strategy.js';

export interface Prospect {
  places: readonly Point[];
  weights: Float64Array;
  /** The distance at which one reading explains half of the variance that is left. */
  reach: number;
}

/** Criteria that need the model for each place are asked about this many. */
const SAMPLED_PLACES = 300;
/** BV − EBV is near asin(ρ)/2π · exp(−a²/(1 + ρ/2)), and a tour removes most of the variance along it. */
const TYPICAL_SPREAD = 1.4;
const ANCHORS = 5;
const LAGS = [1, 2, 4, 8, 16, 32];

export async function prospect(
  mission: Mission,
  situation: Situation,
  criterion: Criterion,
  depths: readonly number[],
): Promise<Prospect> {
  const { name } = settingsOf(criterion);
  const found =
    name === 'eibv' || name === 'ivr'
      ? await fromMap(mission, name)
      : await fromScores(mission, situation, criterion, depths);
  if (found.weights.some((weight) => weight > 1e-200))
    return { ...found, reach: await reachAmong(mission, situation, found, depths) };
  // With nothing to gain by the criterion, as when no front is in doubt, the variance is still worth having.
  return name === 'ivr'
    ? { ...found, reach: mission.chart.lattice.shape.spacing }
    : prospect(mission, situation, 'ivr', depths);
}

async function fromMap(
  { chart: { lattice }, field }: Mission,
  name: 'eibv' | 'ivr',
): Promise<Omit<Prospect, 'reach'>> {
  const { mean, variance } = await field.map();
  const weights = new Float64Array(lattice.columns.length);
  for (let node = 0; node < mean.length; node++) {
    const a = standardThreshold(field.threshold ?? NaN, mean[node], variance[node]);
    weights[node % weights.length] += name === 'ivr' ? variance[node] : Math.exp((-a * a) / TYPICAL_SPREAD);
  }
  return { places: lattice.columns, weights };
}

/** A place is worth its best short design, less what the median place is worth. */
async function fromScores(
  { chart, field }: Mission,
  { pending, random }: Situation,
  criterion: Criterion,
  depths: readonly number[],
): Promise<Omit<Prospect, 'reach'>> {
  const share = SAMPLED_PLACES / chart.waypoints.length;
  const places = chart.waypoints.filter((_, k) => k === 0 || random.uniform() < share);
  const levels = [...new Set([0, 0.5, 1].map((part) => depths[Math.round(part * (depths.length - 1))]))];
  const steps = chart.lattice.steps.slice(0, 2);
  const designs = places.flatMap((place) =>
    levels.flatMap((depth) =>
      steps.map((step) => [
        { ...place, depth },
        { ...moved(place, step, 1), depth },
      ]),
    ),
  );
  const scores = await field.score(criterion, designs, pending);
  const each = levels.length * steps.length;
  const best = Float64Array.from(places, (_, k) => Math.max(...scores.slice(k * each, (k + 1) * each)));
  const median = best.toSorted()[best.length >> 1];
  return { places, weights: best.map((score) => Math.max(0, score - median)) };
}

/** From the posterior's own correlations around places drawn by weight, so it suits any model and shrinks as the map fills. */
async function reachAmong(
  { chart, field }: Mission,
  { position, random }: Situation,
  { places, weights }: Omit<Prospect, 'reach'>,
  depths: readonly number[],
): Promise<number> {
  const { spacing, bearing } = chart.lattice.shape;
  const total = weights.reduce((a, b) => a + b);
  const offset = random.uniform();
  const probes = Array.from({ length: ANCHORS }, (_, k): Position[] => {
    let left = (total * (k + offset)) / ANCHORS;
    const anchor =
      places[
        Math.max(
          0,
          weights.findIndex((weight) => (left -= weight) <= 0),
        )
      ];
    const direction = towards(bearing + 90 * k);
    return [0, ...LAGS].map((lag) => ({
      ...moved(anchor, direction, lag * spacing),
      depth: depths[depths.length >> 1],
    }));
  }).flat();
  // One reading is assumed, or an unknown mean would make the whole area look perfectly correlated.
  const { covariance } = await field.joint(probes, [position]);
  const entry = (i: number, j: number): number => covariance[i * probes.length + j];
  let [nearer, explainedNearer] = [0, 1];
  for (const [step, lag] of LAGS.entries()) {
    let explained = 0;
    for (let i = 0; i < probes.length; i += LAGS.length + 1) {
      explained +=
        entry(i, i + step + 1) ** 2 / (entry(i, i) * entry(i + step + 1, i + step + 1) || 1) / ANCHORS;
    }
    if (explained < 0.5)
      return (
        spacing *
        Math.max(1, nearer + ((lag - nearer) * (explainedNearer - 0.5)) / (explainedNearer - explained))
      );
    [nearer, explainedNearer] = [lag, explained];
  }
  return spacing * nearer;
}
