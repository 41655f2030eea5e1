import { describe, expect, it } from 'vitest';
import { distance, inner, pathLength, vectorTo } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { at, box, fjord, open } from '#test/campaigns';
import { fly, STRATEGIES, strayProbes } from '#test/flights';
import { legCost } from './budget.js';
import { gapTo } from './traffic.js';

describe.each(STRATEGIES)('$name', (strategy) => {
  it('keeps each plan within the surfacing interval', async () => {
    const campaign = await open(
      fjord({ vehicle: { strategy, surfaceEvery: 80, end: at(500, 500), budget: { distance: 1200 } } }),
    );
    const { plans } = await fly(campaign, ({ east }) => -east, { ending: 'surface' });
    const lengths = plans.map((plan, k) =>
      pathLength(plans[k - 1]?.at(-1) ?? campaign.vehicles[0].start, plan),
    );
    expect(Math.max(...lengths)).toBeGreaterThan(70);
    expect(Math.max(...lengths)).toBeLessThan(120.001);
  });

  it('keeps a boat at the surface', async () => {
    const { path } = await fly(
      await open(fjord({ vehicle: { kind: 'asv', strategy, budget: { distance: 900 } } })),
      ({ depth }) => depth,
    );
    expect(new Set(path.map(({ depth }) => depth))).toEqual(new Set([0]));
  });

  it('gets home in time against a current, and leaves room for its turns', async () => {
    const vehicle = { strategy, end: at(100, 100), budget: { time: 1500 }, turnRadius: 20 };
    const campaign = await open(fjord({ vehicle, fleet: { current: { east: 0.8, north: 0 } } }));
    const { path, outcome } = await fly(campaign, ({ east }) => east);
    // Each leg's time solves |leg − current · t| = speed · t.
    const seconds = path.map((to, k) => {
      const { east, north } = vectorTo(path[k - 1] ?? campaign.vehicles[0].start, to);
      const [a, b, c] = [1.5 ** 2 - 0.8 ** 2, 2 * 0.8 * east, -(east ** 2) - north ** 2];
      return (Math.sqrt(b * b - 4 * a * c) - b) / (2 * a);
    });
    expect(outcome).toBe('finished');
    expect(seconds.reduce((a, b) => a + b)).toBeGreaterThan(600);
    expect(seconds.reduce((a, b) => a + b)).toBeLessThanOrEqual(1500.001);
    expect(
      Math.min(...path.map((point) => campaign.chart.water.clearance(point, point, 100))),
    ).toBeGreaterThan(25);
  });

  it("leaves a ship's way, and stays out of it", async () => {
    const ship = {
      name: 'ship 1',
      from: { east: -500, north: 110 },
      to: { east: 900, north: 110 },
      radius: 80,
      isShip: true,
    };
    const campaign = await open(fjord({ vehicle: { strategy, budget: { distance: 1200 } } }));
    const { path } = await fly(campaign, ({ north }) => -north, { traffic: [ship] });
    expect(path.length).toBeGreaterThan(1);
    // Too near the south shore to pass on that side, it must cross to the north.
    expect(Math.min(...path.slice(1).map((to, k) => gapTo(ship, path[k], to)))).toBeGreaterThanOrEqual(80);
    expect(strayProbes(campaign, path)).toEqual([]);
  });
});

it('a leg with the current costs less than one against it', () => {
  const vehicle = { speed: 2, current: { east: 1, north: 0 } };
  const [west, east] = [
    { east: 0, north: 0 },
    { east: 300, north: 0 },
  ];
  expect([legCost(vehicle, west, east), legCost(vehicle, east, west)]).toEqual([200, 600]);
});

it('myopic takes the best neighbour, and never turns back', async () => {
  const campaign = await open(fjord({ area: { keepOut: [] }, vehicle: { budget: { distance: 1000 } } }));
  const { path } = await fly(campaign, (node) => node.depth - distance(node, { east: 300, north: 300 }));
  const first = path
    .slice(0, 4)
    .map(({ east, north, depth }) => [Math.round(east), Math.round(north), depth]);
  expect(first).toEqual([150, 200, 250, 300].map((x) => [x, x, 1.5]));
  const turns = path
    .slice(2)
    .map((to, k) => inner(vectorTo(path[k], path[k + 1]), vectorTo(path[k + 1], to)));
  expect(Math.min(...turns)).toBeGreaterThan(-1e-6);
});

it('the lawnmower spreads its budget over the whole area and all depths', async () => {
  const vehicle = { budget: { distance: 2400 }, strategy: { name: 'lawnmower' } };
  const { path, travelled } = await fly(await open(fjord({ area: { keepOut: [] }, vehicle })), () => 0);
  expect(travelled / 2400).toBeGreaterThan(0.98);
  const alongLanes = path.filter(({ north }) => Math.abs(north - 300) < 100);
  expect([...new Set(alongLanes.map(({ east }) => Math.round(east)))].sort((a, b) => a - b)).toEqual([
    75, 225, 375, 525,
  ]);
  expect(new Set(path.map(({ depth }) => depth))).toEqual(new Set([0.5, 1.5]));
});

it('ring steps between its two distances, and a fixed radius holds gp-ucb near', async () => {
  const legs = async (strategy) => {
    const campaign = await open(fjord({ area: { keepOut: [] }, vehicle: { strategy } }));
    const { path } = await fly(campaign, seededRandom('gain').uniform);
    return path.map((to, k) => distance(path[k - 1] ?? campaign.vehicles[0].start, to));
  };
  expect(
    (await legs({ name: 'ring', inner: 100, outer: 160 })).filter((leg) => leg < 99.99 || leg > 160),
  ).toEqual([]);
  expect(Math.max(...(await legs({ name: 'gp-ucb', radius: 120 })))).toBeLessThanOrEqual(120);
  expect(Math.max(...(await legs({ name: 'gp-ucb' })))).toBeGreaterThan(200);
});

it('dive goes deep, and surfaces at the end of each leg', async () => {
  const vehicle = { strategy: { name: 'dive', leg: 400, step: 50 }, budget: { distance: 400 } };
  const { path } = await fly(
    await open(fjord({ area: { keepOut: [], depths: [0, 40] }, vehicle })),
    ({ depth }) => depth,
  );
  expect(path.map(({ depth }) => Math.round(depth))).toEqual([12, 24, 36, 40, 36, 24, 12, 0]);
});

it('lookahead still gives a safe plan when its allowance has run out', async () => {
  const campaign = await open(fjord({ vehicle: { strategy: { name: 'lookahead' }, end: at(500, 500) } }));
  const { outcome, path, travelled } = await fly(campaign, () => 0, { elapsed: () => Infinity });
  expect([outcome, strayProbes(campaign, path)]).toEqual(['finished', []]);
  expect(travelled).toBeGreaterThan(500);
});

it('brings back a vehicle that has drifted out, but not one that is far off', async () => {
  const campaign = await open(fjord({ area: { keepOut: [box(250, 250, 350, 350)] } }));
  const from = (east) => fly(campaign, () => 0, { position: { east, north: 200, depth: 0 } });
  expect(distance((await from(-30)).path[0], { east: 50, north: 200 })).toBeLessThan(1e-6);
  expect(await from(-900)).toMatchObject({ outcome: 'blocked', path: [] });
});
