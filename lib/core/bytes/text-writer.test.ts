import { expect, it } from 'vitest';
import { seededRandom } from '../numerics/random.js';
import { TextWriter } from './text-writer.js';

it('writes numbers as String does, and any text', () => {
  const { uniform } = seededRandom('text');
  const beside = (value) => [-2, -1, 0, 1, 2].map((k) => value * (1 + k * 2 ** -53));
  const numbers = [0, -0, NaN, Infinity, 5e-324, 0.1 + 0.2, 1234567.5, 2 ** 49 + 0.125];
  for (let power = -20; power < 60; power++)
    numbers.push(...beside(2 ** power), ...beside(Number(`1e${power}`)));
  for (let k = 0; k < 20_000; k++) {
    const value = (uniform() + uniform() / 2 ** 26 - 0.3) * 10 ** Math.floor(24 * uniform() - 7);
    numbers.push(value, Math.fround(value), Number(value.toPrecision(1 + (k % 16))));
  }
  const writer = new TextWriter(0).text('blå 🐟');
  for (const value of numbers) writer.text(',').number(value);
  const [text, ...written] = Buffer.from(writer.finish()).toString().split(',');
  expect(text).toBe('blå 🐟');
  expect(numbers.filter((value, k) => written[k] !== String(value))).toEqual([]);
});
