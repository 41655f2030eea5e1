// Flies strategies on a made-up field, so that their geometry is tested apart from any model.
import { pointBetween } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { missionFor } from '#lib/planning/mission';
import { after, divingHorizon, planAhead } from '#lib/planning/plan-ahead';
import { createStrategy } from '#lib/planning/strategies/registry';

export const STRATEGIES = [
  { name: 'lookahead', effort: 0.2 },
  { name: 'myopic' },
  { name: 'spider' },
  { name: 'dive', leg: 400 },
  { name: 'cost-valley' },
  { name: 'ring' },
  { name: 'gp-ucb' },
  { name: 'lawnmower' },
  { name: 'random' },
];

/** Every place is worth `gain`. */
function madeUpField({ nodes }, gain) {
  const identity = (size) =>
    Float64Array.from({ length: size * size }, (_, k) => (k % (size + 1) === 0 ? 1 : 0.6));
  return {
    hasThreshold: true,
    threshold: 0,
    map: async () => ({
      mean: Float64Array.from(nodes, (node) => Math.sin(gain(node))),
      variance: new Float64Array(nodes.length).fill(1),
    }),
    score: async (_, designs) => designs.map((design) => (design.length > 0 ? gain(design.at(-1)) : 0)),
    scoreNodes: async (_, _pending, _time, wanted) => Float64Array.from(wanted, (node) => gain(nodes[node])),
    joint: async (places) => ({
      covariance: identity(places.length),
      noiseVariance: new Float64Array(places.length).fill(0.1),
    }),
  };
}

/** A whole mission of the campaign's first vehicle. Unless `ending` says so, it does not surface between plans. */
export async function fly({ chart, vehicles: [vehicle] }, gain, { ending = 'none', ...changes } = {}) {
  const mission = missionFor(chart, vehicle, madeUpField(chart.lattice, gain), []);
  const strategy = createStrategy(vehicle.strategy, mission);
  const plans = [];
  const start = {
    position: { ...vehicle.start, depth: 0 },
    travelled: 0,
    progress: 0,
    tour: [],
    pending: [],
    otherTours: [],
    traffic: [],
  };
  for (
    let outset = { ...start, random: seededRandom('flight'), elapsed: () => 0, ...changes };
    plans.length < 1000;
  ) {
    const plan = await planAhead(mission, strategy, outset, {
      ...divingHorizon(mission),
      arrival: 1e-6,
      ending,
    });
    if (plan.outcome !== 'go') return { ...plan, plans, path: plans.flat(), travelled: outset.travelled };
    plans.push(plan.waypoints);
    outset = { ...after(mission, outset, plan), pending: [] };
  }
  throw new Error('The mission never ends.');
}

/** By winding angle, which shares nothing with SafeWater's ray casting. */
function holds(ring, point) {
  const angles = ring.map(({ east, north }) => Math.atan2(north - point.north, east - point.east));
  const turns = angles.map(
    (angle, k) => ((angles[(k + 1) % ring.length] - angle + 3 * Math.PI) % (2 * Math.PI)) - Math.PI,
  );
  return Math.abs(turns.reduce((a, b) => a + b)) > Math.PI;
}

/** The points along a path that are not in safe water. */
export function strayProbes({ chart: { water }, vehicles }, path) {
  const probes = path.flatMap((to, k) =>
    Array.from({ length: 20 }, (_, n) => pointBetween(path[k - 1] ?? vehicles[0].start, to, n / 20)),
  );
  return probes.filter((probe) => !isInWater(water, probe));
}

export function isInWater({ boundary, keepOuts }, point) {
  return holds(boundary, point) && !keepOuts.some((ring) => holds(ring, point));
}
