import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import { GridPrior } from '#lib/field/grid-prior';
import { InputError } from '#lib/input-error';
import { seededRandom } from '#lib/numerics/random';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import { measure, type Metrics, summarise } from './metrics.js';
import { flySurvey, type Survey } from './survey.js';
import { trueField } from './true-field.js';

export interface StudyOptions {
  strategies: ReadonlyMap<string, StrategyOptions>;
  replicates: number;
  seed: number;
  /** Replaces every vehicle's own. */
  budget?: number;
  onReplicate?: (done: number) => void;
}

export interface StrategyResult {
  final: Metrics;
  standardError: Metrics | undefined;
  /** At even shares of the budget, from the prior to the end. */
  curve: Metrics[];
}

export interface StudyResult {
  campaign: string;
  field: string;
  replicates: number;
  seed: number;
  strategies: Record<string, StrategyResult>;
}

const CURVE_INTERVALS = 20;

/** Runs every strategy on the same truths, and averages over them. */
export async function runStudy(campaign: Campaign, options: StudyOptions): Promise<StudyResult> {
  const { chart } = campaign;
  const { strategies, replicates, seed } = options;
  const vehicles = campaign.vehicles.map((vehicle) => ({
    ...vehicle,
    budget: options.budget ?? vehicle.budget,
  }));
  for (const { name, start, end, budget } of vehicles) {
    const least = end ? chart.routeLength(start, end) : 0;
    if (least > budget)
      throw new InputError(
        `${name} needs a budget of at least ${Math.ceil(least)} m to reach its end point.`,
      );
  }
  const named = [...strategies.values()].filter(({ field }) => field);
  if (new Set(named.map(({ field }) => field)).size > 1) {
    throw new InputError(
      'These strategies work on different fields. Choose those for one field with --strategy.',
    );
  }
  const field = named.length > 0 ? fieldFor(campaign, named[0]) : campaign.fields[0];
  const prior = new GridPrior(field, chart.lattice);

  const curves = new Map([...strategies.keys()].map((label): [string, Metrics[][]] => [label, []]));
  for (let replicate = 0; replicate < replicates; replicate++) {
    const truth = trueField(campaign, field, seededRandom(seed, 'truth', replicate));
    const truthAtNodes = Float64Array.from(chart.lattice.nodes, truth);
    for (const [label, strategy] of strategies) {
      const random = seededRandom(seed, 'noise', replicate);
      curves
        .get(label)
        ?.push(
          await learningCurve({ chart, prior, vehicles, options: strategy, truth, random }, truthAtNodes),
        );
    }
    options.onReplicate?.(replicate + 1);
  }
  const results = [...curves].map(([label, runs]) => [label, average(runs)] as const);
  return {
    campaign: campaign.name,
    field: field.name,
    replicates,
    seed,
    strategies: Object.fromEntries(results),
  };
}

async function learningCurve(survey: Survey, truth: Float64Array): Promise<Metrics[]> {
  const interval = survey.vehicles.reduce((sum, { budget }) => sum + budget, 0) / CURVE_INTERVALS;
  const curve: Metrics[] = [];
  let current = (): Metrics => curve[0];
  for await (const { distance, model } of flySurvey(survey)) {
    current = () => measure(model.map(), truth, survey.prior.field.threshold, distance);
    while (curve.length < CURVE_INTERVALS && distance >= curve.length * interval) curve.push(current());
  }
  const final = current();
  while (curve.length <= CURVE_INTERVALS) curve.push(final);
  return curve;
}

function average(runs: readonly Metrics[][]): StrategyResult {
  const stages = runs[0].map((_, k) => summarise(runs.map((curve) => curve[k])));
  const { mean, standardError } = stages[CURVE_INTERVALS];
  return { final: mean, standardError, curve: stages.map((stage) => stage.mean) };
}
