import { campaignLayers } from '#lib/results/analysis/campaign-layers';
import { layerStatistics, type Statistic } from '#lib/results/analysis/layer-statistics';
import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Moment } from '#lib/field/place';
import { type Bias, NO_BIAS } from '#lib/field/sensor-bias';
import { distance, type Point, pointBetween } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { DEGREE, lerp } from '#lib/core/numerics/scalar';
import type { Observation } from '#proto/events';
import { trueField } from '../true-field.js';

const TRUE_LEVELS = 101;
/** Metres a second. */
const WINCH_SPEED = 0.1;

export interface SurveyPlan {
  /** Unix seconds. */
  start: number;
  /** Seconds between readings, by kind of platform. */
  every: { auv: number; asv: number; winch: number };
  /** The field whose layer echo sounders see. */
  scatterer: string;
  /** A winch with a camera goes down and up at each. */
  casts: { lat: number; lon: number; after: number }[];
  /** By platform, what its echo sounder does to the logarithm of the biomass. */
  biases: Partial<Record<string, Bias>>;
}

/** For examples/plankton.yaml. The second echo sounder is out of calibration. */
export const EXAMPLE_PLAN: SurveyPlan = {
  start: Date.UTC(2025, 4, 22, 9) / 1000,
  every: { auv: 10, asv: 30, winch: 5 },
  scatterer: 'copepods',
  casts: [
    { lat: 63.915, lon: 9.012, after: 600 },
    { lat: 63.925, lon: 9.04, after: 3600 },
    { lat: 63.912, lon: 9.069, after: 6600 },
  ],
  biases: { 'asv-2': { gain: 1.3, offset: -0.6 } },
};

export interface PlanktonSurvey {
  observations: Observation[];
  /** The true statistics of a field's water column. */
  column: (field: string, moment: Moment) => Record<Statistic, number>;
}

/**
 * A day like paper D's. Vehicles follow their fixed paths, the AUVs in a yo-yo. Fields that are measured at points are
 * drawn from their priors, and an echo sounder's three follow from the scatterer's water column.
 */
export function planktonSurvey(campaign: Campaign, plan: SurveyPlan, seed: number): PlanktonSurvey {
  const { depths, layers } = campaignLayers(campaign);
  const levels = Array.from({ length: TRUE_LEVELS }, (_, k) =>
    lerp(depths.min, depths.max, k / (TRUE_LEVELS - 1)),
  );
  const sensors = Object.fromEntries(
    campaign.fields.map((field) => [
      field.name,
      { field, truth: trueField(campaign, field, seededRandom(seed, 'truth', field.name)) },
    ]),
  );
  const column: PlanktonSurvey['column'] = (name, moment) => {
    const { field, truth } = sensors[name];
    return layerStatistics(
      levels,
      Float64Array.from(levels, (depth) => field.likelihood.toQuantity(truth({ ...moment, depth }))),
    );
  };
  const summaries = new Map(
    layers.flatMap(([, parts]) =>
      'profile' in parts
        ? []
        : Object.entries(parts).map(([statistic, name]) => [name, statistic as Statistic]),
    ),
  );

  const read = (platform: string, carried: readonly string[], track: readonly Moment[]): Observation[] => {
    const random = seededRandom(seed, 'noise', platform);
    const { gain, offset } = plan.biases[platform] ?? NO_BIAS;
    return track.map((moment, k) => {
      let echo: Record<Statistic, number> | undefined;
      const values = carried.map((name): [string, number] => {
        const { field, truth } = sensors[name];
        const statistic = summaries.get(name);
        const x = statistic
          ? field.likelihood.toField((echo ??= column(plan.scatterer, moment))[statistic])
          : truth(moment);
        const value = field.likelihood.simulate(
          statistic === 'biomass' ? gain * x + offset : x,
          field.noise,
          random,
        );
        return [name, Number(value.toPrecision(5))];
      });
      const place = campaign.frame.toGeoPosition(moment);
      return {
        id: `${platform}/${k}`,
        platform,
        time: moment.time,
        ...place,
        values: Object.fromEntries(values),
      };
    });
  };
  const yoYo = (metres: number): number => {
    const height = depths.max - depths.min;
    return depths.max - Math.abs((metres % (2 * height)) - height);
  };

  const flights = campaign.vehicles.flatMap((vehicle) => {
    const step = vehicle.speed * plan.every[vehicle.kind];
    const track = along(routeOf(campaign, vehicle), step).map((point, k) => ({
      ...point,
      depth: vehicle.kind === 'auv' ? yoYo(k * step * Math.tan(vehicle.maxPitch * DEGREE)) : 0,
      time: plan.start + k * plan.every[vehicle.kind],
    }));
    return read(vehicle.name, vehicle.sensors, track);
  });
  const drop = WINCH_SPEED * plan.every.winch;
  const casts = plan.casts.flatMap(({ after, ...place }) =>
    Array.from({ length: Math.floor((2 * (depths.max - depths.min)) / drop) }, (_, k) => ({
      ...campaign.frame.toPoint(place),
      depth: yoYo(k * drop),
      time: plan.start + after + k * plan.every.winch,
    })),
  );
  return { observations: [...flights, ...read('winch', [plan.scatterer], casts)], column };
}

function routeOf({ frame, settings }: Campaign, { name, start }: CampaignVehicle): Point[] {
  const strategy = settings.vehicles.find((vehicle) => vehicle.name === name)?.strategy;
  if (strategy?.name !== 'fixed-path' || !Array.isArray(strategy.waypoints))
    throw new Error(`${name} needs a fixed-path strategy with a list of waypoints.`);
  return [start, ...strategy.waypoints.map((waypoint) => frame.toPoint(waypoint))];
}

function along(route: readonly Point[], step: number): Point[] {
  const points: Point[] = [];
  let travelled = 0;
  for (const [k, to] of route.slice(1).entries()) {
    const length = distance(route[k], to);
    while (points.length * step < travelled + length)
      points.push(pointBetween(route[k], to, (points.length * step - travelled) / length));
    travelled += length;
  }
  return points;
}
