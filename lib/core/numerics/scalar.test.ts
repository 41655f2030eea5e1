import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cosOfTurns } from './scalar.js';

it('gives the cosine of any number of turns', () => {
  for (let k = -2000; k <= 2000; k++)
    expect(Math.abs(cosOfTurns(k / 1000) - Math.cos((2 * Math.PI * k) / 1000))).toBeLessThan(1e-13);
  fc.assert(fc.property(fc.integer(), (whole) => cosOfTurns(whole + 0.125) === cosOfTurns(0.125)));
});
