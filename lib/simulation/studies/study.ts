import { lerp } from '#lib/core/numerics/scalar';
import type { Target } from '#lib/field/goal-watch';
import { type GoalResult, goalResult } from './goal-times.js';
import type { MapMetrics, Metrics } from './metrics.js';
import { CURVE_INTERVALS, type Run, type StudyPlan } from './replicate.js';

export interface StrategyResult {
  /** Means over replicates. */
  final: Metrics;
  standardError: Metrics | undefined;
  percentiles: Record<'p5' | 'p50' | 'p95', Metrics>;
  /** This strategy less the baseline, truth by truth. */
  difference: { mean: Metrics; standardError: Metrics | undefined } | undefined;
  curve: Metrics[];
  /** Means at the end, of the further fields that any strategy steers by. */
  fields?: Record<string, MapMetrics>;
  goal?: GoalResult;
}

export interface StudyResult {
  campaign: string;
  field: string;
  replicates: number;
  seed: number;
  goal?: Target;
  /** The first lawnmower, or else the first strategy. */
  baseline: string;
  strategies: Record<string, StrategyResult>;
}

function each<Some extends Partial<Metrics>>(
  runs: readonly Some[],
  statistic: (values: number[], key: keyof Metrics) => number,
): Some {
  const keys = Object.keys(runs[0]) as (keyof Metrics)[];
  const valuesOf = (key: keyof Metrics): number[] => runs.map((run) => run[key] ?? 0);
  return { ...runs[0], ...Object.fromEntries(keys.map((key) => [key, statistic(valuesOf(key), key)])) };
}

function mean(values: readonly number[]): number {
  return values.reduce((a, b) => a + b) / values.length;
}

function estimate(runs: readonly Metrics[]): { mean: Metrics; standardError: Metrics | undefined } {
  const means = each(runs, mean);
  const error = (values: number[], key: keyof Metrics): number =>
    Math.sqrt(mean(values.map((value) => (value - (means[key] ?? 0)) ** 2)) / (values.length - 1));
  return { mean: means, standardError: runs.length > 1 ? each(runs, error) : undefined };
}

function percentile(runs: readonly Metrics[], share: number): Metrics {
  return each(runs, (values) => {
    const at = share * (values.length - 1);
    values.sort((a, b) => a - b);
    return lerp(values[Math.floor(at)], values[Math.ceil(at)], at % 1);
  });
}

export function summariseStudy(
  campaign: string,
  field: string,
  { strategies, seed, goal }: StudyPlan,
  replicates: readonly Record<string, Run>[],
): StudyResult {
  const labels = Object.keys(strategies);
  const baseline = labels.find((label) => strategies[label].name === 'lawnmower') ?? labels[0];
  const stage = (label: string, index: number): Metrics[] =>
    replicates.map((runs) => runs[label].curve[index]);
  const summarise = (label: string): StrategyResult => {
    const [finals, against] = [stage(label, CURVE_INTERVALS), stage(baseline, CURVE_INTERVALS)];
    const differences = finals.map((final, k) =>
      each([final], ([value], key) => value - (against[k][key] ?? 0)),
    );
    const runs = replicates.map((all) => all[label]);
    const fields = Object.keys(runs[0].others).map(
      (name) =>
        [
          name,
          each(
            runs.map(({ others }) => others[name]),
            mean,
          ),
        ] as const,
    );
    const { mean: final, standardError } = estimate(finals);
    return {
      final,
      standardError,
      percentiles: {
        p5: percentile(finals, 0.05),
        p50: percentile(finals, 0.5),
        p95: percentile(finals, 0.95),
      },
      difference: label === baseline ? undefined : estimate(differences),
      curve: Array.from({ length: CURVE_INTERVALS + 1 }, (_, index) => each(stage(label, index), mean)),
      ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
      ...(goal && { goal: goalResult(runs, goal) }),
    };
  };
  const results = Object.fromEntries(labels.map((label) => [label, summarise(label)]));
  return { campaign, field, replicates: replicates.length, seed, goal, baseline, strategies: results };
}
