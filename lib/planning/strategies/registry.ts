import { z } from 'zod';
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
export type StrategyOptions = z.output<Schema>;

export const strategyOptions = z.discriminatedUnion(
  'name',
  STRATEGIES.map(({ options }) => options) as [Schema, ...Schema[]],
);

export function createStrategy(options: StrategyOptions, mission: Mission): Strategy {
  const [{ create }] = STRATEGIES.filter((known) => known.options.shape.name.value === options.name);
  return create(options, mission);
}

function entry<Options extends z.ZodType>(
  options: Options,
  create: (options: z.output<Options>, mission: Mission) => Strategy,
): { options: Options; create: (given: unknown, mission: Mission) => Strategy } {
  return { options, create: (given, mission) => create(given as z.output<Options>, mission) };
}
