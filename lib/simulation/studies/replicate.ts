import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import { type Field, variesInTime } from '#lib/field/field';
import { atTime } from '#lib/field/place';
import type { Point } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { seededRandom } from '#lib/core/numerics/random';
import { routeCost } from '#lib/planning/budget';
import { IDEAL } from '#lib/planning/motion/hull';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { Vehicle } from '#lib/planning/vehicle';
import { measure, type Metrics } from './metrics.js';
import { flySurvey, type Stage } from './survey.js';
import { Features, TrackMetrics } from './track-metrics.js';
import { trueField } from '../true-field.js';

/** Plain data, so that it can be sent to other threads. */
export interface StudyPlan {
  strategies: Record<string, StrategyOptions>;
  seed: number;
  /** Replaces every vehicle's own. */
  budget?: number;
}

/** One strategy over one truth. */
export interface Run {
  /** At even shares of the budget, from the prior to the end. */
  curve: Metrics[];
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
): { field: Field; vehicles: Vehicle[] } {
  const named = Object.values(strategies).filter(({ field }) => field);
  if (new Set(named.map(({ field }) => field)).size > 1) {
    throw new InputError(
      'These strategies work on different fields. Choose those for one field with --strategy.',
    );
  }
  const field = fieldFor(campaign, named.at(0) ?? campaign.vehicles[0].strategy);
  const carriers = campaign.vehicles.filter(({ sensors }) => sensors.includes(field.name));
  if (carriers.length === 0)
    throw new InputError(`No vehicle has a sensor for ${field.name}. Add it to a vehicle's sensors.`);
  const ideal = campaign.settings.study?.motion === 'ideal' && { hull: IDEAL };
  const vehicles = carriers.map((vehicle) => ({ ...vehicle, ...ideal, budget: budget ?? vehicle.budget }));
  for (const vehicle of vehicles) {
    const least = vehicle.end ? routeCost(campaign.chart, vehicle, vehicle.start, vehicle.end) : 0;
    if (least > vehicle.budget)
      throw new InputError(
        `${vehicle.name} needs a budget of at least ${Math.ceil(least)} m to reach its end point.`,
      );
  }
  return { field, vehicles };
}

/** Every strategy over the same truth, which only the sensors and the metrics can see. */
export async function runReplicate(
  campaign: Campaign,
  plan: StudyPlan,
  replicate: number,
): Promise<Record<string, Run>> {
  const { chart, settings } = campaign;
  const { nodes, columns } = chart.lattice;
  const { field, vehicles } = studySubject(campaign, plan);
  const truth = trueField(campaign, field, seededRandom(plan.seed, 'truth', replicate));
  const duration = Math.max(...vehicles.map(({ budget, speed }) => budget / speed));
  const snapshots = new Map<number, Float64Array>();
  /** The truth at every node, at the nearest of the curve's times, which all strategies then share. */
  const truthAt = (time: number): { time: number; values: Float64Array } => {
    const step = variesInTime(field)
      ? Math.round((CURVE_INTERVALS * (time - field.startTime)) / duration)
      : 0;
    const at = field.startTime + (step * duration) / CURVE_INTERVALS;
    const values = entryOf(snapshots, step, () =>
      Float64Array.from(nodes, (node) => truth(atTime(node, at))),
    );
    return { time: at, values };
  };
  const middle = truthAt(field.startTime + duration / 2);
  const features = new Features(field, chart.lattice, truth, middle.values, middle.time);
  const interval = vehicles.reduce((sum, { budget }) => sum + budget, 0) / CURVE_INTERVALS;

  const runs: Record<string, Run> = {};
  for (const [label, options] of Object.entries(plan.strategies)) {
    const [noise, chance] = ['noise', 'chance'].map((stream) => seededRandom(plan.seed, stream, replicate));
    const track = new TrackMetrics(features);
    const curve: Metrics[] = [];
    const metrics = ({ distance, model, at }: Stage): Metrics => {
      const { time, values } = truthAt(at.time);
      return {
        distance,
        time: at.time - field.startTime,
        ...measure(model.map(Math.max(time, model.now)), values, field.threshold),
        ...track.measure(),
      };
    };
    for await (const stage of flySurvey({
      chart,
      field,
      vehicles,
      options,
      truth,
      noise,
      chance,
      sampleEvery: settings.study?.sampleEvery,
    })) {
      track.add(stage.vehicle, stage.at);
      while (curve.length < CURVE_INTERVALS && stage.distance >= curve.length * interval)
        curve.push(metrics(stage));
      if (!stage.isLast) continue;
      curve.push(...new Array<Metrics>(CURVE_INTERVALS + 1 - curve.length).fill(metrics(stage)));
      const tracks = [...track.tracks.values()].map((points) =>
        points.map(({ east, north }) => ({ east, north })),
      );
      runs[label] = {
        curve,
        tracks,
        truth: truthAt(stage.at.time).values.slice(0, columns.length),
        mean: stage.model.map().mean.slice(0, columns.length),
      };
      stage.model.release();
    }
  }
  return runs;
}
