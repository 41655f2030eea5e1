import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import { type Field, type Surface, variesInTime } from '#lib/field/field';
import { atTime } from '#lib/field/place';
import type { Lattice } from '#lib/geo/lattice';
import { InputError } from '#lib/input-error';
import { seededRandom } from '#lib/numerics/random';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import { measure, type Metrics, summarise } from './metrics.js';
import { flySurvey, type Stage, type Survey } from './survey.js';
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

  const curves = new Map([...strategies.keys()].map((label): [string, Metrics[][]] => [label, []]));
  for (let replicate = 0; replicate < replicates; replicate++) {
    const truth = trueField(campaign, field, seededRandom(seed, 'truth', replicate));
    const truthAtNodes = atNodes(field, chart.lattice, truth);
    for (const [label, strategy] of strategies) {
      const random = seededRandom(seed, 'noise', replicate);
      curves
        .get(label)
        ?.push(
          await learningCurve({ chart, field, vehicles, options: strategy, truth, random }, truthAtNodes),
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

/** The truth at every node, at a time. One that is constant is computed once. */
function atNodes(field: Field, { nodes }: Lattice, truth: Surface): (time: number) => Float64Array {
  const at = (time: number): Float64Array => Float64Array.from(nodes, (node) => truth(atTime(node, time)));
  const constant = variesInTime(field) ? undefined : at(field.startTime);
  return (time) => constant ?? at(time);
}

async function learningCurve(survey: Survey, truth: (time: number) => Float64Array): Promise<Metrics[]> {
  const interval = survey.vehicles.reduce((sum, { budget }) => sum + budget, 0) / CURVE_INTERVALS;
  const curve: Metrics[] = [];
  const metrics = ({ distance, model }: Stage): Metrics =>
    measure(model.map(), truth(model.now), survey.field.threshold, distance);
  let last: Stage | undefined;
  for await (last of flySurvey(survey)) {
    while (curve.length < CURVE_INTERVALS && last.distance >= curve.length * interval)
      curve.push(metrics(last));
  }
  const final = last ? metrics(last) : curve[0];
  last?.model.release();
  while (curve.length <= CURVE_INTERVALS) curve.push(final);
  return curve;
}

function average(runs: readonly Metrics[][]): StrategyResult {
  const stages = runs[0].map((_, k) => summarise(runs.map((curve) => curve[k])));
  const { mean, standardError } = stages[CURVE_INTERVALS];
  return { final: mean, standardError, curve: stages.map((stage) => stage.mean) };
}
