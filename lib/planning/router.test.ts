import { expect, it } from 'vitest';
import { distance, pathLength } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import { seededRandom } from '#lib/core/numerics/random';
import { coast } from '../../test/support/coast.js';
import { Router } from './router.js';

/** Dijkstra's, over every pair of points. */
function leastLength(router, points) {
  const cost = points.map((_, k) => (k === 0 ? 0 : Infinity));
  for (const open = new Set(points.keys()); open.size > 0;) {
    const at = [...open].reduce((a, b) => (cost[b] < cost[a] ? b : a));
    open.delete(at);
    for (const next of open) {
      const through = cost[at] + distance(points[at], points[next]);
      if (through < cost[next] && router.isClear(points[at], points[next])) cost[next] = through;
    }
  }
  return cost.at(-1);
}

const square = (east, north, half) =>
  [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([x, y]) => ({ east: east + half * x, north: north + half * y }));
const [WEST, EAST] = [
  { east: 2000, north: 700 },
  { east: 6000, north: 700 },
];

it.each([1, 2, 3])('finds nearly the shortest way round a rugged coast and its islands, seed %i', (seed) => {
  const { uniform } = seededRandom('islands', seed);
  const islands = Array.from({ length: 12 }, (_, k) => square(2400 + 280 * k, 3500 + 300 * uniform(), 100));
  const router = new Router(new SafeWater(coast(300, 120, seed), islands), 15);
  const route = router.route(WEST, EAST);
  expect(router.corners.length).toBeGreaterThan(120);
  expect(route.every((to, k) => router.isClear(route[k - 1] ?? WEST, to))).toBe(true);
  expect(pathLength(WEST, route)).toBeLessThan(1.01 * leastLength(router, [WEST, ...router.corners, EAST]));
});

it('rounds a headland of 9,900 points with fewer looks than there are points, and knows when it is closed', () => {
  const router = new Router(new SafeWater(coast()), 15);
  let looks = 0;
  const isClear = router.isClear.bind(router);
  router.isClear = (a, b) => (looks++, isClear(a, b));
  const route = router.route(WEST, EAST);
  expect(looks).toBeLessThan(9900);
  expect(route.every((to, k) => isClear(route[k - 1] ?? WEST, to))).toBe(true);
  expect(
    new Router(new SafeWater(coast(1500), [square(4000, 4000, 1500)]), 15).route(WEST, EAST),
  ).toBeUndefined();
});
