// How long a study's strategies take to reach a goal.
import type { Target } from '#lib/field/goal-watch';
import type { Metrics } from './metrics.js';
import type { Run } from './replicate.js';

export interface GoalTime {
  /** The share of replicates that get there within the budget. */
  share: number;
  /** Medians, left out unless at least half get there. The distance is the whole fleet's. */
  distance?: number;
  time?: number;
}

export interface GoalResult {
  /** From when the true error stays within the goal. */
  met: GoalTime;
  /** When a campaign would have said so, and the share of those calls that were right. */
  declared: GoalTime & { right?: number };
}

function isMet({ classificationError = 0, rmse }: Metrics, target: Target): boolean {
  return classificationError <= (target.misclassified ?? Infinity) && rmse <= (target.rmse ?? Infinity);
}

function timeOf(stages: readonly (Metrics | undefined)[]): GoalTime {
  const median = (key: 'distance' | 'time'): number =>
    stages.map((stage) => stage?.[key] ?? Infinity).sort((a, b) => a - b)[(stages.length - 1) >> 1];
  const share = stages.filter(Boolean).length / stages.length;
  return { share, ...(share >= 0.5 && { distance: median('distance'), time: median('time') }) };
}

export function goalResult(runs: readonly Run[], target: Target): GoalResult {
  const met = runs.map(({ curve }) => curve.at(curve.findLastIndex((stage) => !isMet(stage, target)) + 1));
  const declared = runs.map(({ curve, declaredAt }) =>
    declaredAt === undefined ? undefined : curve[declaredAt],
  );
  const calls = declared.filter((stage) => stage !== undefined);
  const right = calls.filter((stage) => isMet(stage, target)).length / calls.length;
  return { met: timeOf(met), declared: { ...timeOf(declared), ...(calls.length > 0 && { right }) } };
}
