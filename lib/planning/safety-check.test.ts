import { expect, it } from 'vitest';
import { at, box, fjord, open } from '#test/campaigns';
import { IDEAL } from './motion/hull.js';
import { checkPath } from './safety-check.js';

// A headland juts in from the north, and the second keep-out is a mooring line 20 cm wide.
const boundary = [
  [0, 0],
  [600, 0],
  [600, 600],
  [500, 600],
  [450, 450],
  [400, 600],
  [0, 600],
].map(([east, north]) => at(east, north));
const area = { boundary, keepOut: [box(250, 250, 350, 350), box(150, 400, 150.2, 500)] };
const { chart, vehicles } = await open(fjord({ area, vehicle: { end: at(100, 300), maxDepth: 20 } }));
const position = ([east, north, depth = 0]) => ({ east, north, depth });
const check = (from, path, travelled = 0) =>
  checkPath({ chart, vehicle: vehicles[0], from: position(from), travelled }, path.map(position));

it.each([
  [
    'open water',
    [100, 100],
    [
      [500, 100, 10],
      [500, 300, 20],
    ],
  ],
  ['a leg from the quay', [0, 100], [[100, 200]]],
  ['a leg that ends at the quay', [100, 100], [[0, 100]]],
  ['coming back after drifting out', [-20, 100], [[60, 100]]],
])('passes %s', (_, from, path) => {
  expect(check(from, path)).toBeUndefined();
});

it.each([
  [[100, 100], [[700, 100]], 'Leg 1 ends outside the area.'],
  [
    [100, 100],
    [
      [100, 300],
      [500, 300],
    ],
    'Leg 2 passes inside keep-out 1 after 150 m.',
  ],
  [[200, 200], [[400, 400]], 'Leg 1 passes inside keep-out 1 after 71 m.'],
  [[350, 550], [[550, 550]], 'Leg 1 passes outside the area after 67 m.'],
  [[100, 450], [[200, 450]], 'Leg 1 passes inside keep-out 2 after 50 m.'],
  [[255, 300], [[400, 300]], 'Leg 1 starts inside keep-out 1 and is not back in safe water within 20 m.'],
  [[-300, 100], [[60, 100]], 'Leg 1 starts outside the area and is not back in safe water within 100 m.'],
  [[100, 100], [[500, 100, 21]], 'depth of 21 m'],
  [[100, 100], [[120, 100, 10]], 'Leg 1 needs a pitch of 26.6°, and the limit is 15°.'],
])('refuses %j to %j', (from, path, reason) => {
  expect(check(from, path)).toContain(reason);
});

it.each([
  [
    'a leg along an edge',
    [0, 100],
    [
      [0, 300],
      [0, 500],
    ],
  ],
  ['a leg that touches a corner', [150, 350], [[350, 150]]],
  [
    'a turn about beside the island',
    [244, 100],
    [
      [244, 320],
      [240, 100],
    ],
  ],
])('passes %s for an ideal vehicle, and not for a real one', (_, from, path) => {
  const vehicle = { ...vehicles[0], hull: IDEAL };
  expect(
    checkPath({ chart, vehicle, from: position(from), travelled: 0 }, path.map(position)),
  ).toBeUndefined();
  expect(check(from, path)).toMatch(/^Leg \d takes the vehicle /);
});

it('counts the way to the end point around the island', () => {
  // 400 m and then 300 m as the crow flies, but about 340 m by water.
  expect(check([400, 100], [[400, 300]], 1490)).toMatch(
    /needs 200 m and 3[2-5]\d m more to reach the end point, but 510 m/,
  );
  expect(check([400, 100], [[400, 300]], 1440)).toBeUndefined();
});

it('lets a vehicle with no budget go home, and nowhere else', () => {
  expect(check([100, 100], [[100, 300]], 5000)).toBeUndefined();
  expect(
    check(
      [100, 100],
      [
        [200, 100],
        [100, 300],
      ],
      5000,
    ),
  ).toContain('0 m of the budget is left');
});

it('asks a berth at corners, but not along a shore that the leg starts from', () => {
  const withBerth = (from, to) =>
    checkPath({ chart, vehicle: vehicles[0], from: position(from), travelled: 0, berth: 5 }, [position(to)]);
  expect(withBerth([200, 298], [298, 200])).toMatch(/^Leg 1 passes 1.4 m from a corner/);
  expect([withBerth([200, 290], [290, 200]), withBerth([3, 100], [4, 300])]).toEqual([undefined, undefined]);
});
