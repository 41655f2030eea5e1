// Uses all of halocline/plugin. It must go on compiling and running as it stands: add to it, and remove nothing.
import { writeFileSync } from 'node:fs';
import { defineCriterion, defineKernel, defineStrategy } from 'halocline/plugin';
import type {
  Budget, Criterion, CriterionDefinition, Design, Estimate, Field, KernelDefinition, Option, Options, Point,
  Position, Settings, Step, StrategyDefinition, Vehicle, View, Water,
} from 'halocline/plugin';

export type Declared = [CriterionDefinition, KernelDefinition, Option, Settings<Options>, StrategyDefinition];

export default defineStrategy({
  name: 'whole-api',
  description: 'Writes down all that it is told.',
  timeLimit: 60,
  options: {
    report: { type: 'string', description: 'Where to' },
    leg: { type: 'number', default: 80, min: 1, max: 500 },
    count: { type: 'integer', default: 2 },
    bold: { type: 'boolean', default: true },
    side: { type: 'string', default: 'port', choices: ['port', 'starboard'] },
    criterion: { type: 'criterion' },
  },
  async step(view: View, options): Promise<Step | undefined> {
    const { position, previous, progress, tour, pending, otherTours, share } = view;
    const [water, budget, vehicle]: [Water, Budget, Vehicle] = [view.water, view.budget, view.vehicle];
    const { report, leg, count, bold, side, criterion } = options;
    const typed: [number, number, boolean, 'port' | 'starboard', Criterion | undefined] = [leg, count, bold, side, criterion];
    const target: Position = { east: position.east + leg, north: position.north, depth: 1.5 };
    const path: Position[] = water.route(target) ?? [];
    const design: Design = view.field.readingsAlong(path);
    const field: Field = view.field;
    const { mean, sd }: Estimate = field.predict([target]);
    const joint = field.joint([position, target]);
    const { lat, lon } = water.toLatLon(target);
    const back: Point = water.fromLatLon({ lat, lon });
    const { name, kind, speed, maxDepth, maxPitch, turnRadius, surfaceEvery, start, end, current } = vehicle;
    writeFileSync(report, JSON.stringify({
      options: typed,
      facts: [position, previous, progress, tour, pending, otherTours, share.index, share.count],
      vehicle: [name, kind, speed, maxDepth, maxPitch, turnRadius, surfaceEvery, start, end, current],
      threshold: field.threshold,
      predict: [mean, sd],
      design: [design, view.field.readingsAlong([position], target)],
      score: [field.score([design]), field.score([design], { name: 'ucb', beta: 2 }, [target]), field.score([design], criterion)],
      joint: [joint.mean, joint.covariance, joint.noiseVariance],
      map: [field.nodes(), field.map().mean, field.map().sd, field.priorMap().mean],
      water: [water.depths, water.spacing, water.waypoints(), water.outline().boundary, water.outline().keepOuts],
      safe: [water.isSafe(target), water.isSafe({ east: 1e4, north: 0 }), water.isClear(position, target), water.deepestAt(target)],
      route: [path, water.route({ east: 1e4, north: 0, depth: 0 })],
      degrees: [lat, lon, back],
      budget: [budget.total, budget.left, budget.cost(path), budget.allows(path)],
    }));
    return { waypoints: path, candidates: [{ waypoints: path, score: 1 }], progress: progress + 1, tour: [start] };
  },
});

export const others = [
  defineCriterion({
    name: 'by-place',
    options: { weight: { type: 'number', default: 2 } },
    value: ({ east, north, depth, mean, sd, threshold = 0 }, { weight }) => mean - threshold + weight * sd + 0 * (east + north + depth),
  }),
  defineCriterion({ name: 'by-design', timeLimit: 60, score: (designs, field) => field.score(designs, 'ivr') }),
  defineKernel({ name: 'cauchy', description: 'Has a long tail.', correlation: (u) => 1 / (1 + u * u) }),
];
