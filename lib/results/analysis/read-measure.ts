import { noiseVarianceAt } from '#lib/field/field';
import { Z90 } from '#lib/core/numerics/normal-cdf';
import { type Measure, stationsOf } from './measure.js';
import type { PlatformModel } from './platform-model.js';

/** What a sensor reads directly: salinity, say, or one of an echo sounder's three summaries. */
export function readMeasure(model: PlatformModel, source: string, statistic: Measure['statistic']): Measure {
  const { field, platform } = model;
  const isColumn = statistic !== 'value';
  // A summary of the whole column is placed at its sensor's depth, wherever it is asked for.
  const level = isColumn ? { depth: model.sites[0].depth } : {};
  const joint: Measure['joint'] = (moments) =>
    model.joint(moments.map((moment) => ({ ...moment, ...level })));
  return {
    ...{ platform, source, statistic, joint },
    isLogarithmic: field.likelihood.name !== 'gaussian',
    isRead: true,
    stations: stationsOf(model, isColumn),
    correlation: (a, b) => model.correlation(a, b),
    at(moment) {
      const {
        mean: [mean],
        covariance,
      } = joint([moment]);
      const variance = Math.max(0, covariance[0]);
      const [low, median, high] = [-Z90, 0, Z90].map((z) =>
        field.likelihood.toQuantity(mean + z * Math.sqrt(variance)),
      );
      return { mean, variance, low, median, high };
    },
    evidence: (site) => ({
      value: site.value,
      variance: noiseVarianceAt(field, site, site.value) / site.weight,
    }),
  };
}
