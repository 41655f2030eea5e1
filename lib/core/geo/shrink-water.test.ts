import { expect, it } from 'vitest';
import { seededRandom } from '../numerics/random.js';
import { selfCrossing } from './edge-index.js';
import { signedArea } from './point.js';
import { SafeWater } from './safe-water.js';
import { shrinkWater } from './shrink-water.js';

/** A ragged shore with bays and headlands, in either direction. */
function shore({ uniform }, east, north, radius, count) {
  const waves = [2, 3, 5, 9].map((order) => [order, (0.4 * uniform()) / order, 7 * uniform()]);
  const ring = Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * k) / count;
    const swell = waves.reduce(
      (sum, [order, size, phase]) => sum + size * Math.sin(order * angle + phase),
      0,
    );
    const reach = radius * (1 + swell + 0.02 * uniform());
    return { east: east + reach * Math.cos(angle), north: north + reach * Math.sin(angle) };
  });
  return uniform() < 0.5 ? ring : ring.reverse();
}

it.each([1, 2, 3, 4, 5, 6])('keeps most of lake %i, and takes in no land', (seed) => {
  const random = seededRandom(seed);
  const islands = [
    shore(random, 200, 0, 120, 150),
    shore(random, -300, 200, 60, 40),
    shore(random, 0, -900, 200, 60),
  ];
  const water = new SafeWater(shore(random, 0, 0, 1000, 800), [...islands, shore(random, 5000, 0, 50, 30)]);
  const fence = shrinkWater(water, 70);
  const rings = [fence.boundary, ...fence.keepOuts];
  expect([rings.length, rings.flat().length]).toEqual([4, 70]);
  expect(rings.filter((ring) => selfCrossing(ring))).toEqual([]);
  const points = Array.from({ length: 5000 }, () => ({
    east: 3000 * random.uniform() - 1500,
    north: 3000 * random.uniform() - 1500,
  }));
  const inside = points.filter((point) => !fence.hazardAt(point));
  expect(inside.filter((point) => water.hazardAt(point))).toEqual([]);
  expect(inside.length / points.filter((point) => !water.hazardAt(point)).length).toBeGreaterThan(0.93);
  const own = new SafeWater(water.boundary);
  expect(fence.boundary.filter((at, k) => !own.holds(at, fence.boundary.at(k - 1)))).toEqual([]);
});

it('loses nothing to corners that are in line, and gives up on too many islands', () => {
  const side = (from, to) => Array.from({ length: 50 }, (_, k) => from + ((to - from) * k) / 50);
  const square = [
    ...side(0, 100).map((east) => ({ east, north: 0 })),
    ...side(0, 100).map((north) => ({ east: 100, north })),
    ...side(100, 0).map((east) => ({ east, north: 100 })),
    ...side(100, 0).map((north) => ({ east: 0, north })),
  ];
  expect(signedArea(shrinkWater(new SafeWater(square), 4).boundary)).toBeCloseTo(10_000);
  const random = seededRandom(1);
  const islets = side(10, 90).map((east) => shore(random, east, 50, 0.5, 5));
  expect(shrinkWater(new SafeWater(square, islets), 70)).toBeUndefined();
});
