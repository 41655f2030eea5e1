import type { Moment } from '#lib/field/place';
import { withScratch } from '#lib/core/numerics/arena';
import { cholesky } from '#lib/core/numerics/cholesky';
import { seededRandom } from '#lib/core/numerics/random';
import { lerp } from '#lib/core/numerics/scalar';
import { layerStatistics, type Statistic, STATISTICS } from './layer-statistics.js';
import { type Belief90, type Measure, stationsOf } from './measure.js';
import type { PlatformModel } from './platform-model.js';

const LEVELS = 61;
const DRAWS = 1000;
/** Of the prior variance. Close levels make the covariance all but singular. */
const JITTER = 1e-8;

export interface ColumnSettings {
  layer: string;
  depths: { min: number; max: number };
  threshold: number | undefined;
}

type Summary = Record<Statistic, Belief90 | undefined>;

/** The bounds and the biomass of a layer, from posterior draws of the water column (paper D, eqs. 8 and 9). */
export function columnMeasures(
  model: PlatformModel,
  { layer, depths, threshold }: ColumnSettings,
): Measure[] {
  const levels = Array.from({ length: LEVELS }, (_, k) => lerp(depths.min, depths.max, k / (LEVELS - 1)));
  // Every column uses the same normal numbers, so that estimates along a track do not jitter.
  const normals = Float64Array.from({ length: LEVELS * DRAWS }, seededRandom('columns').normal);
  const summaries = new Map<string, Summary>();
  const summaryAt = ({ east, north, time }: Moment): Summary => {
    const key = `${east},${north},${time}`;
    const summary =
      summaries.get(key) ??
      summarise(
        drawColumns(
          model,
          levels.map((depth) => ({ east, north, time, depth })),
          normals,
        ).map((profile) => layerStatistics(levels, profile, threshold)),
      );
    summaries.set(key, summary);
    return summary;
  };
  const stations = stationsOf(model, true);
  const correlation = (a: Moment, b: Moment): number =>
    model.correlation({ ...a, depth: 0 }, { ...b, depth: 0 });

  return STATISTICS.map((statistic): Measure => {
    const at = (moment: Moment): Belief90 | undefined => summaryAt(moment)[statistic];
    return {
      ...{ platform: model.platform, source: layer, statistic, stations, correlation, at },
      isLogarithmic: statistic === 'biomass',
      isRead: false,
      // The errors of two columns are taken to be as correlated as the field is.
      joint(moments) {
        const sds = moments.map((moment) => Math.sqrt(at(moment)?.variance ?? NaN));
        return {
          mean: Float64Array.from(moments, (moment) => at(moment)?.mean ?? NaN),
          covariance: Float64Array.from(
            moments.flatMap((a, i) => moments.map((b, j) => sds[i] * sds[j] * correlation(a, b))),
          ),
        };
      },
      evidence: (station) => ({ value: at(station)?.mean ?? NaN, variance: at(station)?.variance ?? NaN }),
    };
  });
}

/** m + Lz for each draw, in the quantity's unit. */
function drawColumns(model: PlatformModel, column: readonly Moment[], normals: Float64Array): Float64Array[] {
  const { mean, covariance } = model.joint(column);
  const { likelihood, covariance: prior } = model.field;
  return withScratch((scratch) => {
    const [factor, z] = [scratch.blank(LEVELS, LEVELS), scratch.blank(LEVELS, DRAWS)];
    factor.data.set(covariance);
    z.data.set(normals);
    for (let k = 0; k < LEVELS; k++) factor.add(k, k, JITTER * (prior.variance + Math.abs(factor.get(k, k))));
    cholesky(factor);
    for (let k = 1; k < LEVELS; k++) factor.values(k).fill(0, 0, k);
    const draws = scratch.zeros(LEVELS, DRAWS).addProduct(factor, z);
    const profiles = new Float64Array(LEVELS * DRAWS);
    for (let k = 0; k < profiles.length; k++)
      profiles[k] = Math.max(0, likelihood.toQuantity(mean[k % LEVELS] + draws.data[k]));
    return Array.from({ length: DRAWS }, (_, k) => profiles.subarray(k * LEVELS, (k + 1) * LEVELS));
  });
}

function summarise(draws: readonly Record<Statistic, number>[]): Summary {
  const of = (statistic: Statistic): Belief90 | undefined => {
    const scale = statistic === 'biomass' ? Math.log : Number;
    const sorted = Float64Array.from(
      draws.map((draw) => draw[statistic]).filter((value) => Number.isFinite(scale(value))),
    ).sort();
    if (sorted.length < DRAWS / 2) return undefined;
    const scaled = sorted.map((value) => scale(value));
    const mean = scaled.reduce((sum, value) => sum + value) / scaled.length;
    const variance = scaled.reduce((sum, value) => sum + (value - mean) ** 2, 0) / scaled.length;
    const [low, median, high] = [0.05, 0.5, 0.95].map((share) => sorted[Math.floor(share * sorted.length)]);
    return { mean, variance, low, median, high };
  };
  return { upper: of('upper'), lower: of('lower'), biomass: of('biomass') };
}
