import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import { fieldNamesOf } from '#lib/campaign/steered-fields';
import { type GoalState, meets, type Target, watchGoal } from '#lib/field/goal-watch';
import { groundsOf } from '#lib/field/grounds';
import type { Point } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { seededRandom } from '#lib/core/numerics/random';
import { hearingOf } from '#lib/fleet/steering/heard';
import { routeCost } from '#lib/planning/budget';
import { IDEAL } from '#lib/planning/motion/hull';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { MapMetrics, Metrics } from './metrics.js';
import { hasAgent } from './routine.js';
import { Sea } from './sea.js';
import { flySurvey, type Stage, type Survey } from './survey.js';
import { Features, TrackMetrics } from './track-metrics.js';
import { trueField } from '../true-field.js';

/** Plain data, so that it can be sent to other threads. */
export interface StudyPlan {
  strategies: Record<string, StrategyOptions>;
  seed: number;
  /** Replaces every vehicle's own. */
  budget?: number;
  /** By label, how many vehicles fly. Default: the campaign's. */
  fleets?: Record<string, number>;
  goal?: Target;
  /** Every point of a curve is its last, which saves making the other maps. */
  isFinalOnly?: boolean;
}

/** One strategy over one truth. */
export interface Run {
  /** At even shares of the budget, from the prior to the end. */
  curve: Metrics[];
  /** The point of the curve at which a campaign would have said that its goal was reached. */
  declaredAt: number | undefined;
  /** At the end, of the further fields that any strategy steers by. */
  others: Record<string, MapMetrics>;
  tracks: Point[][];
  /** The top layer at the end. */
  truth: Float64Array;
  mean: Float64Array;
}

export const CURVE_INTERVALS = 20;

/** The field and the vehicles of a study. Throws if the task is impossible. */
export function studySubject(
  campaign: Campaign,
  { strategies, budget }: StudyPlan,
): Pick<Survey, 'field' | 'vehicles'> {
  const named = Object.values(strategies).filter((options) => fieldNamesOf(options, '')[0] !== '');
  if (new Set(named.map((options) => fieldFor(campaign, options))).size > 1) {
    throw new InputError(
      'These strategies work on different fields. Choose those for one field with --strategy.',
    );
  }
  const field = fieldFor(campaign, named.at(0) ?? campaign.vehicles[0].strategy);
  const carriers = campaign.vehicles.filter(({ sensors }) => sensors.includes(field.name));
  if (carriers.length === 0)
    throw new InputError(`No vehicle has a sensor for ${field.name}. Add it to a vehicle's sensors.`);
  const isIdeal = campaign.settings.study?.motion === 'ideal';
  const vehicles = carriers.map((vehicle) => ({
    ...vehicle,
    ...(budget !== undefined && { budget, limits: undefined }),
    ...(isIdeal && { hull: IDEAL }),
    ...(!isIdeal && !hasAgent(vehicle) && { heard: hearingOf(campaign, vehicle, field.name).heard }),
  }));
  for (const vehicle of vehicles) {
    const least = vehicle.end ? routeCost(campaign.chart, vehicle, vehicle.start, vehicle.end) : 0;
    if (least > vehicle.budget)
      throw new InputError(
        `${vehicle.name} needs a budget of at least ${Math.ceil(least)} m to reach its end point.`,
      );
  }
  return { field, vehicles };
}

/** So many vehicles: the campaign's own, and then copies of them in turn. */
function fleetOf(vehicles: Survey['vehicles'], count = vehicles.length): Survey['vehicles'] {
  return Array.from({ length: count }, (_, k) => {
    const vehicle = vehicles[k % vehicles.length];
    return k < vehicles.length ? vehicle : { ...vehicle, name: `${vehicle.name} (${k + 1})` };
  });
}

/** Every strategy over the same truth, which only the sensors and the metrics can see. */
export async function runReplicate(
  campaign: Campaign,
  plan: StudyPlan,
  replicate: number,
): Promise<Record<string, Run>> {
  const { chart, settings } = campaign;
  const { field, vehicles: own } = studySubject(campaign, plan);
  const duration = Math.max(...own.map(({ budget, speed }) => budget / speed));
  const steered = Object.values(plan.strategies).flatMap((options) => fieldNamesOf(options, field.name));
  const [sea, ...others] = [
    field,
    ...campaign.fields.filter((other) => other !== field && steered.includes(other.name)),
  ].map((each) => {
    const random = seededRandom(plan.seed, 'truth', replicate, ...(each === field ? [] : [each.name]));
    return new Sea(each, trueField(campaign, each, random), chart.lattice, duration / CURVE_INTERVALS);
  });
  const middle = sea.at(field.startTime + duration / 2);
  const features = new Features(field, chart.lattice, sea.truth, middle.values, middle.time);
  const topLayer = (values: Float64Array): Float64Array => values.slice(0, chart.lattice.columns.length);

  const runs: Record<string, Run> = {};
  for (const [label, options] of Object.entries(plan.strategies)) {
    const [noise, chance] = ['noise', 'chance'].map((stream) => seededRandom(plan.seed, stream, replicate));
    const vehicles = fleetOf(own, plan.fleets?.[label]);
    const interval = vehicles.reduce((sum, { budget }) => sum + budget, 0) / CURVE_INTERVALS;
    const track = new TrackMetrics(features);
    const curve: Metrics[] = [];
    let [goal, declaredAt]: [GoalState | undefined, number | undefined] = [undefined, undefined];
    const metrics = ({ distance, model, at }: Stage): Metrics => {
      const errors = sea.measure(model, at.time);
      if (plan.goal && declaredAt === undefined) {
        goal = meets(errors, plan.goal) ? watchGoal(goal, groundsOf(model)) : undefined;
        if (goal?.reached) declaredAt = curve.length;
      }
      return { distance, time: at.time - field.startTime, ...errors, ...track.measure() };
    };
    const { sampleEvery, surfaceTime } = settings.study ?? {};
    const survey = {
      chart,
      field,
      truth: sea.truth,
      others,
      vehicles,
      options,
      noise,
      chance,
      sampleEvery,
      surfaceTime,
    };
    for await (const stage of flySurvey(survey)) {
      track.add(stage.vehicle, stage.at);
      while (!plan.isFinalOnly && curve.length < CURVE_INTERVALS && stage.distance >= curve.length * interval)
        curve.push(metrics(stage));
      if (!stage.isLast) continue;
      curve.push(...new Array<Metrics>(CURVE_INTERVALS + 1 - curve.length).fill(metrics(stage)));
      runs[label] = {
        curve,
        declaredAt,
        others: Object.fromEntries(
          others.map((other, k) => [other.field.name, other.measure(stage.others[k], stage.at.time)]),
        ),
        tracks: [...track.tracks.values()].map((points) =>
          points.map(({ east, north }) => ({ east, north })),
        ),
        truth: topLayer(sea.at(stage.at.time).values),
        mean: topLayer(stage.model.map().mean),
      };
      for (const model of [stage.model, ...stage.others]) model.release();
    }
  }
  return runs;
}
