import { expect, it } from 'vitest';
import { Covariance } from './covariance.js';
import { KERNEL_NAMES } from './kernel.js';
import { seededRandom } from '#lib/core/numerics/random';
import { drawWaves } from './draw-waves.js';
import { distanceOfEntry, TABLE_INTERVALS, TabulatedKernel } from './tabulated-kernel.js';

const tabulated = (formula) =>
  new TabulatedKernel(
    Array.from({ length: TABLE_INTERVALS + 1 }, (_, k) => formula(distanceOfEntry(k)) || 0),
  );
const addedKernels = new Map([
  ['spherical', tabulated((r) => (r < 1 ? 1 - 1.5 * r + 0.5 * r ** 3 : 0))],
  ['cauchy', tabulated((r) => 1 / (1 + 19 * r * r))],
  ['tide', tabulated((r) => Math.exp(-3 * r) * Math.cos(12 * r))],
]);

it.each(
  [...KERNEL_NAMES, 'spherical', 'cauchy'].flatMap((kernel) => [
    [kernel, false],
    [kernel, true],
  ]),
)('draws fields with the %s covariance, separable %s', (kernel, separable) => {
  const covariance = new Covariance({
    kernel,
    timeKernel: addedKernels.has(kernel) ? 'tide' : undefined,
    addedKernels,
    separable,
    sd: 2,
    range: { lateral: 300, depth: 4, time: 900 },
  });
  const lags = [
    [0, 0, 0],
    [60, 80, 0],
    [0, 0, 1],
    [90, 0, 1.2],
    [0, 300, 0],
    [0, 0, 0, 200],
    [60, 0, 0, 100],
  ];
  const sums = lags.map(() => 0);
  const [draws, places] = [40, 100];
  for (let draw = 0; draw < draws; draw++) {
    const random = seededRandom(kernel, draw);
    const field = drawWaves(covariance, random);
    for (let k = 0; k < places; k++) {
      const [east, north, depth] = [1e5 * random.uniform(), 1e5 * random.uniform(), 1e3 * random.uniform()];
      const here = field({ east, north, depth });
      lags.forEach(
        ([x, y, z, time], lag) =>
          (sums[lag] += here * field({ east: east + x, north: north + y, depth: depth + z, time })),
      );
    }
  }
  lags.forEach(([east, north, depth, time], lag) => {
    const expected = covariance.between({ east: 0, north: 0, depth: 0 }, { east, north, depth, time });
    // The standard error is at most 0.08.
    expect(Math.abs(sums[lag] / draws / places - expected)).toBeLessThan(0.25);
  });
});
