import { describe, expect, it } from 'vitest';
import { distance, inner, pathLength, pointBetween, vectorTo } from '#lib/geo/point';
import { seededRandom } from '#lib/numerics/random';
import { at, box, fjord, open } from '#test/campaigns';
import { after, divingHorizon, planAhead } from './plan-ahead.js';
import { createStrategy } from './strategies/registry.js';

/** Flies a whole mission, with `gain` in place of a model. */
async function fly({ chart, vehicles: [vehicle] }, gain, start = vehicle.start) {
  const field = { hasThreshold: true, score: async (_, designs) => designs.map(([node]) => gain(node)) };
  const mission = { chart, vehicle, field };
  const strategy = createStrategy(vehicle.strategy, mission);
  const plans = [];
  for (let situation = { position: { ...start, depth: 0 }, travelled: 0, progress: 0, pending: [] }; ;) {
    const plan = await planAhead(mission, strategy, situation, { ...divingHorizon(mission), arrival: 1e-6 });
    if (plan.outcome !== 'go') return { ...plan, plans, path: plans.flat(), travelled: situation.travelled };
    plans.push(plan.waypoints);
    situation = { ...after(situation, plan), pending: [] };
  }
}

/** By winding angle, which shares nothing with SafeWater's ray casting. */
function holds(ring, point) {
  const angles = ring.map(({ east, north }) => Math.atan2(north - point.north, east - point.east));
  const turns = angles.map(
    (angle, k) => ((angles[(k + 1) % ring.length] - angle + 3 * Math.PI) % (2 * Math.PI)) - Math.PI,
  );
  return Math.abs(turns.reduce((a, b) => a + b)) > Math.PI;
}

describe.each(['myopic', 'lawnmower'])('%s', (name) => {
  it('stays in safe water and gets home within budget, in random bays with islands', async () => {
    for (let seed = 0; seed < 15; seed++) {
      const { uniform } = seededRandom('bay', seed);
      const star = (count, centre, least, most) =>
        Array.from({ length: count }, (_, k) => {
          const [radius, angle] = [least + (most - least) * uniform(), (2 * Math.PI * k) / count];
          return at(centre + radius * Math.cos(angle), radius * Math.sin(angle));
        });
      const area = {
        boundary: star(14, 0, 250, 700),
        keepOut: [star(7, 0, 30, 120), star(5, 300, 20, 90)],
        lattice: seed % 2 ? 'hex' : 'square',
        depths: [1, 9, 20],
      };
      const vehicle = {
        start: at(0, -190),
        end: at(0, 190),
        budget: { distance: 700 + 5000 * uniform() },
        strategy: { name },
        surfaceEvery: seed % 3 ? undefined : 150,
      };
      const campaign = await open(fjord({ area, vehicle }));
      const { start, end, budget } = campaign.vehicles[0];
      const { outcome, reason, path, travelled } = await fly(campaign, uniform);

      expect(outcome, `seed ${seed}: ${reason}`).toBe('finished');
      expect(distance(path.at(-1), end)).toBeLessThan(1e-6);
      expect(travelled).toBeLessThanOrEqual(budget);
      const { boundary, keepOuts } = campaign.chart.water;
      const probes = path.flatMap((to, k) =>
        Array.from({ length: 40 }, (_, n) => pointBetween(path[k - 1] ?? start, to, n / 40)),
      );
      expect(
        probes.filter((probe) => !holds(boundary, probe) || keepOuts.some((ring) => holds(ring, probe))),
      ).toEqual([]);
    }
  });

  it('keeps each plan within the surfacing interval', async () => {
    const campaign = await open(
      fjord({ vehicle: { strategy: { name }, surfaceEvery: 80, end: at(500, 500) } }),
    );
    const { plans } = await fly(campaign, ({ east }) => -east);
    const lengths = plans.map((plan, k) =>
      pathLength(plans[k - 1]?.at(-1) ?? campaign.vehicles[0].start, plan),
    );
    expect(Math.max(...lengths)).toBeGreaterThan(90);
    expect(Math.max(...lengths)).toBeLessThan(120.001);
  });

  it('keeps a boat at the surface', async () => {
    const { path } = await fly(
      await open(fjord({ vehicle: { kind: 'asv', strategy: { name } } })),
      ({ depth }) => depth,
    );
    expect(new Set(path.map(({ depth }) => depth))).toEqual(new Set([0]));
  });
});

it('myopic takes the best neighbour, and never turns back', async () => {
  const campaign = await open(fjord({ area: { keepOut: [] }, vehicle: { budget: { distance: 1000 } } }));
  const { path } = await fly(campaign, (node) => node.depth - distance(node, { east: 300, north: 300 }));
  expect(
    path.slice(0, 4).map(({ east, north, depth }) => [Math.round(east), Math.round(north), depth]),
  ).toEqual([150, 200, 250, 300].map((x) => [x, x, 1.5]));
  const turns = path
    .slice(2)
    .map((to, k) => inner(vectorTo(path[k], path[k + 1]), vectorTo(path[k + 1], to)));
  expect(Math.min(...turns)).toBeGreaterThan(-1e-6);
});

it('the lawnmower spreads its budget over the whole area and all depths', async () => {
  const campaign = await open(
    fjord({
      area: { keepOut: [] },
      vehicle: { budget: { distance: 2400 }, strategy: { name: 'lawnmower' } },
    }),
  );
  const { path, travelled } = await fly(campaign);
  expect(travelled / 2400).toBeGreaterThan(0.98);
  const alongLanes = path.filter(({ north }) => Math.abs(north - 300) < 100);
  expect([...new Set(alongLanes.map(({ east }) => Math.round(east)))].sort((a, b) => a - b)).toEqual([
    75, 225, 375, 525,
  ]);
  expect(new Set(path.map(({ depth }) => depth))).toEqual(new Set([0.5, 1.5]));
});

it('brings back a vehicle that has drifted out, but not one that is far off', async () => {
  const campaign = await open(fjord({ area: { keepOut: [box(250, 250, 350, 350)] } }));
  const near = await fly(campaign, () => 0, { east: -30, north: 200 });
  expect(distance(near.path[0], { east: 50, north: 200 })).toBeLessThan(1e-6);
  expect(await fly(campaign, () => 0, { east: -900, north: 200 })).toMatchObject({
    outcome: 'blocked',
    path: [],
  });
});
