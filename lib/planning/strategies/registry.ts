import { z } from 'zod';
import { strictObject, suggestion } from '#lib/core/schema/strict-object';
import { throughout } from '../local-field.js';
import type { Additions } from '../plugins/additions.js';
import { criterionOptionWith, strategySchema } from '../plugins/option-schemas.js';
import { withPluginCriteria } from '../plugins/plugin-criteria.js';
import { pluginStrategy } from '../plugins/plugin-strategy.js';
import type { Mission, Strategy } from '../strategy.js';
import { costValley, costValleyOptions } from './cost-valley.js';
import { dive, diveOptions } from './dive.js';
import { fixedPath, fixedPathOptions } from './fixed-path.js';
import { gpUcb, gpUcbOptions } from './gp-ucb.js';
import { lawnmower, lawnmowerOptions } from './lawnmower.js';
import { lookahead, lookaheadOptions } from './lookahead.js';
import { myopic, myopicOptions } from './myopic.js';
import { randomOptions, randomWalk } from './random.js';
import { ring, ringOptions } from './ring.js';
import { spider, spiderOptions } from './spider.js';

/** A line for each strategy: its options, which hold its name, and how to make it. */
const STRATEGIES = [
  entry(lookaheadOptions, lookahead),
  entry(myopicOptions, myopic),
  entry(spiderOptions, spider),
  entry(diveOptions, dive),
  entry(costValleyOptions, costValley),
  entry(ringOptions, ring),
  entry(gpUcbOptions, gpUcb),
  entry(lawnmowerOptions, lawnmower),
  entry(fixedPathOptions, fixedPath),
  entry(randomOptions, randomWalk),
];

type Schema = (typeof STRATEGIES)[number]['options'];
/** Of the built-in strategies. A plug-in's has another name and further keys, and shares `commonOptions` with them. */
export type StrategyOptions = z.output<Schema>;

export const strategyOptions = oneOf(STRATEGIES.map(({ options }) => options));

export const STRATEGY_NAMES = STRATEGIES.map(({ options }) => options.shape.name.value);

export function strategyOptionsWith({ strategies, criteria }: Additions): typeof strategyOptions {
  if (strategies.length + criteria.length === 0) return strategyOptions;
  const criterion = criterionOptionWith(criteria);
  const schemas = [
    ...STRATEGIES.map(({ options }) =>
      'criterion' in options.shape ? strictObject({ ...options.shape, criterion }) : options,
    ),
    ...strategies.map((strategy) => strategySchema(strategy, criteria)),
  ];
  return oneOf(schemas);
}

export function createStrategy(options: StrategyOptions, given: Mission): Strategy {
  const mission = {
    ...given,
    field: throughout(given.field, (field) => withPluginCriteria(field, given.chart.lattice)),
  };
  const builtIn = STRATEGIES.find((known) => known.options.shape.name.value === options.name);
  return (builtIn?.create ?? pluginStrategy)(options, mission);
}

function oneOf(schemas: readonly z.ZodObject[]): z.ZodDiscriminatedUnion<[Schema, ...Schema[]], 'name'> {
  const forms = schemas as [Schema, ...Schema[]];
  const names = forms.map(({ shape }) => shape.name.value);
  return z.discriminatedUnion('name', forms, {
    error({ input }) {
      const name: unknown = Reflect.get(Object(input), 'name');
      if (typeof name !== 'string') return undefined;
      const cure = suggestion(name, names);
      const orPlugin = cure.endsWith('?') ? '' : " A plug-in's strategy needs --plugin FILE.";
      return `${JSON.stringify(name).slice(0, 80)} is not supported. ${cure}${orPlugin}`;
    },
  });
}

function entry<Options extends z.ZodType>(
  options: Options,
  create: (options: z.output<Options>, mission: Mission) => Strategy,
): { options: Options; create: (given: unknown, mission: Mission) => Strategy } {
  return { options, create: (given, mission) => create(given as z.output<Options>, mission) };
}
