import { distance } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';
import type { Field } from '../field.js';
import { toEvidence } from '../kriging/condition.js';
import type { Site } from '../kriging/site.js';

/** Bins to each doubling of the lateral lag. Depth and time have one. */
const LATERAL_BINS = 2;
/** Ties the sill to the variance of the data. With a trend in them, it would run off together with the ranges. */
const SILL_WEIGHT = 0.3;

/** Sums over the pairs of sites whose lags are alike. */
interface Bin {
  pairs: number;
  lateral: number;
  depth: number;
  time: number;
  semivariance: number;
  /** Of (a² + b²)/2 and of ab, for the relative sd at the two ends. */
  squares: number;
  products: number;
}

/**
 * Returns a field's misfit to the empirical variogram of these sites: Σ N(γ̂/γ − 1 − log(γ̂/γ)). Its minimum is that
 * of least squares with Cressie's weights N/γ², held fixed. Pairs are not independent, so N is at most the sites.
 */
export function variogramMisfit(field: Field, sites: readonly Site[]): (trial: Field) => number {
  const evidence = sites.map((site) => toEvidence(field, site));
  const scales = sites.map((site) => field.covariance.relativeSd?.(site) ?? 1);
  const { lateralDecay, depthDecay, timeDecay } = field.covariance;
  const octave = (lag: number, decay: number): number =>
    lag * decay > 0 ? Math.max(1, Math.floor(Math.log2(lag)) + 40) : 0;
  const bins = new Map<number, Bin>();
  sites.forEach((a, i) => {
    for (let j = 0; j < i; j++) {
      const b = sites[j];
      const [lateral, depth, time] = [distance(a, b), Math.abs(a.depth - b.depth), Math.abs(a.time - b.time)];
      const key =
        1e4 * octave(lateral ** LATERAL_BINS, lateralDecay) +
        100 * octave(depth, depthDecay) +
        octave(time, timeDecay);
      const bin = entryOf(bins, key, () => ({
        pairs: 0,
        lateral: 0,
        depth: 0,
        time: 0,
        semivariance: 0,
        squares: 0,
        products: 0,
      }));
      bin.pairs++;
      bin.lateral += lateral;
      bin.depth += depth;
      bin.time += time;
      bin.semivariance += (evidence[i].residual - evidence[j].residual) ** 2 / 2;
      bin.squares += (scales[i] ** 2 + scales[j] ** 2) / 2;
      bin.products += scales[i] * scales[j];
    }
  });
  const all = [...bins.values()].filter(({ semivariance }) => semivariance > 0);
  const total = (part: (bin: Bin) => number): number => all.reduce((sum, bin) => sum + part(bin), 0);
  const weight = ({ pairs }: Bin): number => Math.min(pairs, sites.length);
  const deviance = (ratio: number): number => ratio - 1 - Math.log(ratio);
  return (trial) => {
    const { covariance } = trial;
    const nugget = sites.reduce((sum, site) => sum + toEvidence(trial, site).noiseVariance, 0) / sites.length;
    const sill = ({ pairs, squares }: Bin): number => pairs * nugget + covariance.variance * squares;
    const misfit = total((bin) => {
      const { pairs, lateral, depth, time, semivariance, products } = bin;
      const rho = covariance.correlation(lateral / pairs, depth / pairs, time / pairs);
      return weight(bin) * deviance(semivariance / (sill(bin) - covariance.variance * rho * products));
    });
    return misfit + SILL_WEIGHT * total(weight) * deviance(total((bin) => bin.semivariance) / total(sill));
  };
}
