import type { Point } from '#lib/geo/point';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { Vehicle } from '#lib/planning/vehicle';
import { type Path, refuse } from '#lib/schema/problems';
import type { ControlMode, VehicleSettings } from './vehicle-schema.js';
import type { LinkSettings } from './link-schema.js';
import { linksOf } from './check-links.js';
import type { Area } from './resolve-area.js';

const DEFAULT_MAX_DEPTH = { auv: 100, asv: 0 };

export interface CampaignVehicle extends Vehicle {
  links: LinkSettings[];
  control: ControlMode;
  strategy: StrategyOptions;
}

export function resolveVehicle(
  settings: VehicleSettings,
  path: Path,
  { frame, chart }: Area,
): CampaignVehicle {
  const place = (key: 'start' | 'end'): Point | undefined => {
    const point = settings[key] && frame.toPoint(settings[key]);
    const hazard = point && chart.water.hazardAt(point);
    return hazard ? refuse([...path, key], `is ${hazard}. Move it into safe water.`) : point;
  };
  const start =
    place('start') ?? chart.waypoints.reduce((best, point) => (point.north > best.north ? point : best));
  const end = place('end');
  const budget = settings.budget.distance;
  const least = end ? chart.routeLength(start, end) : 0;
  if (least === Infinity)
    refuse([...path, 'end'], 'no safe route leads there from the start. Check the keep-outs.');
  if (least > budget) {
    refuse(
      [...path, 'budget', 'distance'],
      `${budget} m does not reach the end point, which is ${least.toFixed(0)} m from the start by safe water. Raise it.`,
    );
  }
  const { name, kind, speed, maxPitch, surfaceEvery, control, strategy } = settings;
  const links = linksOf(settings);
  const maxDepth = settings.maxDepth ?? DEFAULT_MAX_DEPTH[kind];
  if (kind === 'asv' && maxDepth > 0)
    refuse([...path, 'maxDepth'], 'an asv cannot dive. Remove it, or make the vehicle an auv.');
  return {
    name,
    kind,
    speed,
    start,
    end,
    budget,
    maxDepth,
    maxPitch,
    surfaceEvery,
    links,
    control,
    strategy,
  };
}
