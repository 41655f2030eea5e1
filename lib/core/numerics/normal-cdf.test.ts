import { expect, it } from 'vitest';
import { simpson } from '#test/dense';
import { normalCdf } from './normal-cdf.js';

const density = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

it.each([-12, -6, -3.001, -2.999, -1, 0, 0.5, 2.999, 3.001, 7])(
  'equals the integral of the density up to %f',
  (x) => {
    expect(normalCdf(x) / simpson(density, -16, x, 100_000)).toBeCloseTo(1, 9);
  },
);

it('is 0 and 1 at the infinities', () => {
  expect([normalCdf(-Infinity), normalCdf(Infinity)]).toEqual([0, 1]);
});
