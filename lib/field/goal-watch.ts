// When a map is good enough. A false "yes" sends vehicles home early, so the model's own word is not enough.
import { rounded } from '#lib/core/numerics/scalar';
import type { ExpectedError } from './aim.js';

/** The most that each expected error may be. */
export interface Target {
  misclassified?: number;
  rmse?: number;
}

/** What a model's word rests on. */
export interface Grounds {
  /** Its readings, as it has averaged them. */
  passes: number;
  /** The share of the map that lies near one. */
  explored: number;
  isOverconfident: boolean;
}

export interface GoalState {
  /** The passes that the model had when it came under the target, if it has stayed there. */
  underSince?: number;
  reached: boolean;
  /** Why an error that is under the target is not yet believed. */
  doubt?: string;
}

const LEAST = { passes: 50, explored: 0.5 };
/** The error must stay under the target while the readings grow by this share, which brings `auto` a refit. */
const CONFIRMING = 0.25;

export function describeTarget({ misclassified, rmse }: Target): string {
  return [
    ...(misclassified === undefined ? [] : [`${rounded(100 * misclassified, 2)}% misclassified`]),
    ...(rmse === undefined ? [] : [`an RMSE of ${rounded(rmse)}`]),
  ].join(' and ');
}

export function meets(error: ExpectedError, { misclassified = Infinity, rmse = Infinity }: Target): boolean {
  return (error.expectedClassificationError ?? 0) <= misclassified && error.expectedRmse <= rmse;
}

/** The state after another look at a map that meets its target. Any other look starts afresh. */
export function watchGoal(
  last: GoalState | undefined,
  { passes, explored, isOverconfident }: Grounds,
): GoalState {
  const underSince = Math.min(last?.underSince ?? passes, passes);
  const doubts: [boolean, string][] = [
    [passes < LEAST.passes, 'The readings are too few to judge by.'],
    [explored < LEAST.explored, 'Too little of the area has been seen.'],
    [isOverconfident, 'The model has lately been too sure of itself.'],
    [passes < (1 + CONFIRMING) * underSince, 'It has yet to hold through a quarter more readings.'],
  ];
  const doubt = doubts.find(([holds]) => holds)?.[1];
  return { underSince, reached: doubt === undefined, ...(doubt && { doubt }) };
}
