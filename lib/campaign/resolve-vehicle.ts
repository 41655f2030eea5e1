import type { Point } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { shrinkWater } from '#lib/core/geo/shrink-water';
import { routeCost } from '#lib/planning/budget';
import { BOAT, LAUV } from '#lib/planning/motion/hull';
import { canHoldIn } from '#lib/planning/motion/station';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { Vehicle } from '#lib/planning/vehicle';
import { type Path, refuse } from '#lib/core/schema/problems';
import type { VehicleSettings } from './vehicle-schema.js';
import type { ControlMode } from '#lib/api/vocabulary';
import type { VehicleLink } from './link-spec.js';
import type { CampaignSettings } from './campaign-schema.js';
import type { Area } from './resolve-area.js';

const DEFAULT_MAX_DEPTH = { auv: 100, asv: 0 };
const USUAL_HULL = { auv: LAUV, asv: BOAT };

export interface CampaignVehicle extends Vehicle {
  links: VehicleLink[];
  sensors: string[];
  /** The budget is whichever of these comes first. */
  limits: { distance: number; time: number };
  /** The area is nowhere wide enough for it to hold station. */
  isCramped: boolean;
  control: ControlMode;
  strategy: StrategyOptions;
}

export function resolveVehicle(
  settings: VehicleSettings,
  path: Path,
  { frame, chart }: Area,
  { fields, fleet }: CampaignSettings,
  links: VehicleLink[],
): CampaignVehicle {
  const fence = resolveFence(links, chart.water, path);
  const place = (key: 'start' | 'end'): Point | undefined => {
    const given = settings[key];
    const point = typeof given === 'object' ? frame.toPoint(given) : undefined;
    const hazard = point && (chart.water.hazardAt(point) ?? (fence?.hazardAt(point) && 'outside its fence'));
    return hazard ? refuse([...path, key], `is ${hazard}. Move it into safe water.`) : point;
  };
  const open = fence
    ? chart.waypoints.filter((point) => fence.hasRoomAt(point, chart.margin))
    : chart.waypoints;
  if (open.length === 0)
    refuse(path, 'its fence leaves no room to go anywhere. Simplify the area, or do without.');
  const start = place('start') ?? open.reduce((best, point) => (point.north > best.north ? point : best));
  const end = settings.end === 'start' ? { east: start.east, north: start.north } : place('end');
  const {
    name,
    kind,
    speed,
    maxPitch,
    turnRadius,
    surfaceEvery,
    control,
    strategy,
    sensors = Object.keys(fields),
  } = settings;
  const { separation, current = { east: 0, north: 0 } } = fleet;
  if (Math.hypot(current.east, current.north) > 0.9 * speed)
    refuse([...path, 'speed'], `${speed} m/s makes no headway against fleet.current. Raise it.`);
  const maxDepth = settings.maxDepth ?? DEFAULT_MAX_DEPTH[kind];
  if (kind === 'asv' && maxDepth > 0)
    refuse([...path, 'maxDepth'], 'an asv cannot dive. Remove it, or make the vehicle an auv.');
  const stock = links.find(({ can }) => can.hull)?.can.hull ?? USUAL_HULL[kind];
  const hull = { ...stock, turnRadius: Math.max(stock.turnRadius, turnRadius) };
  const guidance =
    links.length > 0 ? [...new Set(links.map(({ can }) => can.guidance))] : (['plans'] as const);
  if (turnRadius > 0 && !chart.suitedTo({ hull, turnRadius, guidance }).hasRoom())
    refuse([...path, 'turnRadius'], 'leaves no room to turn anywhere in the area.');
  const limits = { distance: settings.budget.distance ?? Infinity, time: settings.budget.time ?? Infinity };
  const budget = Math.min(limits.distance, speed * limits.time);
  const abilities = { kind, hull, guidance, speed, maxDepth, maxPitch, turnRadius, surfaceEvery, sensors };
  const vehicle = {
    name,
    ...abilities,
    start,
    end,
    budget,
    limits,
    current,
    separation,
    links,
    isCramped: !canHoldIn(chart, { hull, current }),
    control,
    strategy,
    ...(fence && { fence }),
  };

  const least = end ? routeCost(chart, vehicle, start, end) : 0;
  if (least === Infinity)
    refuse([...path, 'end'], 'no safe route leads there from the start. Check the keep-outs.');
  if (least > budget) {
    refuse(
      [...path, 'budget'],
      `${budget} m does not reach the end point, which is ${least.toFixed(0)} m from the start by safe water. Raise it.`,
    );
  }
  return vehicle;
}

function resolveFence(links: readonly VehicleLink[], water: SafeWater, path: Path): SafeWater | undefined {
  const corners = links.map(({ can }) => can.fenceCorners).find(Boolean);
  if (corners === undefined) return undefined;
  return (
    shrinkWater(water, corners) ??
    refuse(
      path,
      `its autopilot holds a fence of ${corners} corners, which cannot go round ${water.keepOuts.length} keep-outs. Join some of them, or do without the fence.`,
    )
  );
}
