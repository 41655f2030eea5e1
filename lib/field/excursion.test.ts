import { expect, it } from 'vitest';
import { excursionProbability } from './excursion.js';

it('gives no NaN at zero variance', () => {
  expect([27, 28, 29].map((mean) => excursionProbability(28, mean, 0))).toEqual([1, 0.5, 0]);
});
