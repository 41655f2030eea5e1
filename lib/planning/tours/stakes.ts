// What is at stake in each patch of water: the error that it will be left with, by how much of its variance is left.
import { moved } from '#lib/core/geo/point';
import type { Lattice } from '#lib/core/geo/lattice';
import { lerp } from '#lib/core/numerics/scalar';
import { type Criterion, settingsOf } from '#lib/field/criteria';
import type { Estimate } from '#lib/field/estimate';
import { thresholdOf } from '#lib/field/aim';
import { standardThreshold } from '#lib/field/excursion';
import { bestFirst } from '../ranking.js';
import type { FieldView, Mission, Situation } from '../strategy.js';
import { Patches } from './patches.js';
import { waryVariance } from './wariness.js';

/** A loss is tabulated at x = 1/KNOTS, 2/KNOTS, … 1, where x = √(v/(2 − v)) for the share v of the variance left. */
export const KNOTS = 8;

export interface Stakes {
  /** KNOTS for each patch, as shares of the whole. */
  losses: Float64Array;
  /** Each patch's variance, in the layers where its loss lies. */
  variance: Float64Array;
  /** Of the layer with the most at stake. */
  depth: number;
}

const XS = Array.from({ length: KNOTS }, (_, k) => (k + 1) / KNOTS);
const VARIANCE_LEFT = XS.map((x) => (2 * x * x) / (1 + x * x));
/** Criteria that need the model for each place are asked about this many. */
const SAMPLED_PLACES = 300;
/** At first this share of the stakes is plain variance, so that early legs show the model where it is wrong. It falls to none. */
const EXPLORING = 0.3;
/** A node counts as so many times as far from the threshold. Real errors are mostly smaller than a normal's of the same sd. */
const FOCUS = 1.5;

export async function stakesOf(
  mission: Mission,
  field: FieldView,
  situation: Situation,
  criterion: Criterion,
  depths: readonly number[],
): Promise<Stakes> {
  const { name } = settingsOf(criterion);
  const { lattice } = mission.chart;
  const map = await field.map();
  const even = fromMap(lattice, field, map, undefined);
  if (name === 'ivr') return even;
  const stakes =
    name === 'eibv'
      ? fromMap(lattice, field, map, thresholdOf(field, map))
      : { ...even, losses: asShares(await fromScores(mission, field, situation, criterion, depths)) };
  // With nothing to gain by the criterion, as when no front is in doubt, the variance is still worth having.
  if (stakes.losses.every((loss) => loss === 0)) return even;
  if (name !== 'eibv') return stakes;
  const share = EXPLORING * (1 - situation.travelled / mission.vehicle.budget);
  return { ...stakes, losses: stakes.losses.map((loss, k) => lerp(loss, even.losses[k], share)) };
}

function asShares(losses: Float64Array): Float64Array {
  const whole = losses.reduce((sum, loss, k) => (k % KNOTS === KNOTS - 1 ? sum + loss : sum), 0);
  return losses.map((loss) => (whole > 1e-200 ? loss / whole : 0));
}

/** With a threshold the loss is the expected Bernoulli variance, and without one the variance. */
function fromMap(lattice: Lattice, field: FieldView, map: Estimate, threshold: number | undefined): Stakes {
  const { mean, variance } = map;
  const { centres, ofColumn } = Patches.of(lattice);
  const losses = new Float64Array(KNOTS * centres.length);
  const [typical, total] = [new Float64Array(centres.length), new Float64Array(centres.length)];
  const byLayer = lattice.shape.depths.map(() => 0);
  const wary = waryVariance(lattice, mean, variance);
  const curve = new Float64Array(KNOTS);
  for (let node = 0; node < mean.length; node++) {
    const patch = ofColumn[node % ofColumn.length];
    if (threshold === undefined) for (let k = 0; k < KNOTS; k++) curve[k] = wary[node] * VARIANCE_LEFT[k];
    else fillBernoulli(curve, FOCUS * standardThreshold(threshold, mean[node], wary[node]));
    const weight = field.weights?.[node] ?? 1;
    for (let k = 0; k < KNOTS; k++) losses[KNOTS * patch + k] += weight * curve[k];
    const whole = weight * curve[KNOTS - 1] + 1e-300;
    typical[patch] += whole * variance[node];
    total[patch] += whole;
    byLayer[Math.floor(node / ofColumn.length)] += whole;
  }
  return {
    losses: asShares(losses),
    variance: typical.map((sum, patch) => sum / total[patch]),
    depth: lattice.shape.depths[bestFirst([...byLayer.keys()], (layer) => byLayer[layer])[0]],
  };
}

/** EBV = (1/π) ∫₀ˣ exp(−a²(1 + t²)/2)/(1 + t²) dt, by the midpoint rule. */
function fillBernoulli(curve: Float64Array, a: number): void {
  if (Math.abs(a) > 6) return void curve.fill(0);
  for (let k = 0, sum = 0; k < KNOTS; k++) {
    const s = 1 + ((k + 0.5) / KNOTS) ** 2;
    sum += Math.exp((-a * a * s) / 2) / (s * Math.PI * KNOTS);
    curve[k] = sum;
  }
}

/** A place is worth its best short design, less what the median place is worth. */
async function fromScores(
  { chart }: Mission,
  field: FieldView,
  { pending, random }: Situation,
  criterion: Criterion,
  depths: readonly number[],
): Promise<Float64Array> {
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
  const patches = Patches.of(chart.lattice);
  const losses = new Float64Array(KNOTS * patches.centres.length);
  places.forEach((place, index) => {
    const { node = 0 } = chart.lattice.cellAt({ ...place, depth: chart.lattice.shape.depths[0] });
    const worth = (field.weights?.[node] ?? 1) * Math.max(0, best[index] - median);
    VARIANCE_LEFT.forEach((left, k) => (losses[KNOTS * patches.ofColumn[node] + k] += worth * left));
  });
  return losses;
}
