import fc from 'fast-check';
import { expect, it } from 'vitest';
import { normalCdf } from '#lib/numerics/normal-cdf';
import { simpson } from '#test/dense';
import { bernoulliVariance, bernoulliVarianceReduction, excursionProbability } from './excursion.js';

it('gives the expectation of p(1 − p) over the reading to come', () => {
  fc.assert(
    fc.property(
      fc.double({ min: -6, max: 6, noNaN: true }),
      fc.double({ min: 0, max: 0.99, noNaN: true }),
      (a, rho) => {
        const integrand = (z) => {
          const p = normalCdf((a - Math.sqrt(rho) * z) / Math.sqrt(1 - rho));
          return (p * (1 - p) * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
        };
        expect(bernoulliVariance(a) - bernoulliVarianceReduction(a, rho)).toBeCloseTo(
          simpson(integrand, -9, 9),
          7,
        );
      },
    ),
  );
});

it('leaves no doubt after an exact reading, and no NaN at zero variance', () => {
  expect(bernoulliVarianceReduction(0.7, 1)).toBeCloseTo(bernoulliVariance(0.7), 8);
  expect([27, 28, 29].map((mean) => excursionProbability(28, mean, 0))).toEqual([1, 0.5, 0]);
});
