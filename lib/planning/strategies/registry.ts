import { z } from 'zod';
import type { Mission, Strategy } from '../strategy.js';
import { fixedPath, fixedPathOptions } from './fixed-path.js';
import { lawnmower, lawnmowerOptions } from './lawnmower.js';
import { myopic, myopicOptions } from './myopic.js';

export const strategyOptions = z.discriminatedUnion('name', [
  myopicOptions,
  lawnmowerOptions,
  fixedPathOptions,
]);
export type StrategyOptions = z.output<typeof strategyOptions>;

const STRATEGIES: {
  [Name in StrategyOptions['name']]: (
    options: StrategyOptions & { name: Name },
    mission: Mission,
  ) => Strategy;
} = { myopic, lawnmower, 'fixed-path': fixedPath };

export function createStrategy(options: StrategyOptions, mission: Mission): Strategy {
  const create = STRATEGIES[options.name] as (options: StrategyOptions, mission: Mission) => Strategy;
  return create(options, mission);
}

/** Published strategies that this version lacks. A study that lists one runs its other entries, with a warning. */
export const UNAVAILABLE_STRATEGIES = [
  'lookahead',
  'spider',
  'dive',
  'cost-valley',
  'ring',
  'gp-ucb',
] as const;
