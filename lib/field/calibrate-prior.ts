import { nearestIndex } from '#lib/core/geo/lattice';
import type { Place, Surface } from './place.js';

/** A layer with fewer readings takes the line of the whole survey. */
export const FEWEST_READINGS = 3;

interface Pair {
  prior: number;
  value: number;
}

/** β₀ + β₁·prior, regressed on a pre-survey: overall, or for each of `layers` (Ge et al. 2023). */
export function calibratePrior(
  prior: Surface,
  survey: readonly (Place & { value: number })[],
  layers: readonly number[] = [0],
): Surface {
  const pairs = survey.map((reading) => ({
    prior: prior(reading),
    value: reading.value,
    layer: nearestIndex(layers, reading.depth),
  }));
  const lines = layers.map((_, k) => {
    const own = pairs.filter(({ layer }) => layer === k);
    return regress(own.length < FEWEST_READINGS ? pairs : own);
  });
  return (place) => lines[nearestIndex(layers, place.depth)](prior(place));
}

/** Where the prior hardly varies over the survey, the slope cannot be told and stays 1. */
function regress(pairs: readonly Pair[]): (prior: number) => number {
  const mean = (term: (pair: Pair) => number): number =>
    pairs.reduce((sum, pair) => sum + term(pair), 0) / pairs.length;
  const [x, y] = [mean(({ prior }) => prior), mean(({ value }) => value)];
  const [xx, yy] = [mean(({ prior }) => (prior - x) ** 2), mean(({ value }) => (value - y) ** 2)];
  const slope =
    xx > 1e-4 * yy + 1e-20 * x * x ? mean(({ prior, value }) => (prior - x) * (value - y)) / xx : 1;
  return (prior) => y + slope * (prior - x);
}
