import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createModel } from '#lib/field/create-model';
import { bernoulliVariance } from '#lib/field/excursion';
import { condition } from '#lib/field/kriging/condition';
import { KernelCovariance } from '#lib/field/kriging/kernel-covariance';
import { Kriging } from '#lib/field/kriging/kriging';
import { siteAt } from '#lib/field/kriging/site';
import { poisson } from '#lib/field/likelihood';
import { eitherSign, expectedImprovement, probabilityOfImprovement } from '#lib/field/scoring/improvement';
import { eibvGain } from '#lib/field/scoring/map-gain';
import { withScratch } from '#lib/core/numerics/arena';
import { expectSame } from '#test/dense';
import { describeWith } from '#test/describe-with';
import { rectangle, testField } from '#test/fields';
import { shared } from '#test/needs';

const vectors = () => JSON.parse(readFileSync(shared('reference/vectors.json')));
const toMoment = ([east, north, depth, time]) => ({ east, north, depth, time });

function modelOf(settings, values) {
  const field = testField({ kind: 'points', ...settings, prior: () => settings.prior });
  const model = createModel(field, rectangle(600, 600, 100, [1]));
  const readings = vectors().seen.map((point, k) => ({
    ...toMoment(point),
    platform: 'a',
    value: values[k],
  }));
  model.assimilate(readings);
  return { field, model, readings };
}

describeWith('shared', "SciPy's reference values", () => {
  it('EBV is within 1e-7', () => {
    const errors = vectors().ebv.map(({ a, rho, value }) => {
      const gain = withScratch((scratch) =>
        eibvGain({ mean: [0], variance: [1] }, a, scratch)(scratch.vector([rho, 0])),
      );
      return Math.abs(bernoulliVariance(a) - gain - value);
    });
    expect(errors.length).toBeGreaterThan(20);
    expect(Math.max(...errors)).toBeLessThan(1e-7);
  });

  it('improvement is within 1e-12', () => {
    const errors = vectors().improvement.flatMap(({ mean, sd, best, ei, poi, gradientEi, gradientPoi }) => [
      expectedImprovement(mean, sd, best) - ei,
      probabilityOfImprovement(mean, sd, best) - poi,
      eitherSign(expectedImprovement)(mean, sd, best) - gradientEi,
      eitherSign(probabilityOfImprovement)(mean, sd, best) - gradientPoi,
    ]);
    expect(errors.length).toBeGreaterThan(20);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-12);
  });

  it('kriging and its likelihood agree for every kernel', () => {
    const { kriging, values, at } = vectors();
    expect(kriging).toHaveLength(8);
    for (const { covariance, prior, noise, logLikelihood, ...expected } of kriging) {
      const { field, model, readings } = modelOf({ covariance, prior, noise }, values);
      expectSame(model.predict(at.map(toMoment)), expected, 1e-6);
      const solver = new Kriging(field, new KernelCovariance(field.covariance), readings.length);
      condition(
        solver,
        field,
        readings.map((reading) => siteAt(reading, 'a', reading.value, prior)),
      );
      expect(solver.logLikelihood()).toBeCloseTo(logLikelihood, 4);
    }
  });

  it('the Laplace approximation agrees', () => {
    const {
      poisson: { covariance, prior, modeAtSeen, varianceAtSeen },
      counts,
    } = vectors();
    const { model, readings } = modelOf({ covariance, prior, likelihood: poisson(1e-3) }, counts);
    expectSame(model.predict(readings), { mean: modeAtSeen, variance: varianceAtSeen }, 1e-6);
  });
});
