import type { VerdictView } from '#lib/api/room-views';
import type { Campaign } from '#lib/campaign/campaign';
import { pathCost } from '#lib/planning/budget';
import { layCourse } from '#lib/planning/motion/course';
import { headForDepth, type Vehicle } from '#lib/planning/vehicle';
import type { Command, Fix, Waypoint } from '#proto/events';
import { checkCommand, type Standing, vehicleOf } from './check-command.js';
import { departureFor } from './course.js';

/** What the safety check would say of a command now, without journalling anything. */
export function verdictOn(campaign: Campaign, standing: Standing, command: Command): VerdictView {
  const { frame } = campaign;
  const { fix, earlier } = standing;
  const vehicle = vehicleOf(campaign, standing);
  const check = (waypoints: Waypoint[]): string | undefined =>
    checkCommand(campaign, standing, { ...command, waypoints });
  const reason = check(command.waypoints);
  const path = command.waypoints.map((waypoint) => frame.toPosition(waypoint));
  const distance = fix ? pathCost(vehicle, frame.toPoint(fix), path) : 0;
  const departure =
    !reason && path.length > 0 && fix && departureFor(campaign, vehicle, fix, command, earlier);
  const course = departure && layCourse(departure, path);
  const detour = reason ? detourOf(campaign, vehicle, fix, command.waypoints) : undefined;
  return {
    safe: !reason,
    reason: reason ?? null,
    waypoints: command.waypoints,
    distance,
    seconds: typeof course === 'object' ? course.seconds : distance / vehicle.speed,
    detour: detour && !check(detour) ? detour : null,
  };
}

/** Through the same waypoints by safe water, as near their depths as the pitch limit allows. */
function detourOf(
  { frame, chart }: Campaign,
  vehicle: Vehicle,
  fix: Fix | undefined,
  waypoints: readonly Waypoint[],
): Waypoint[] | undefined {
  if (!fix || waypoints.length === 0) return undefined;
  const path = [frame.toPosition(fix)];
  for (const to of waypoints.map((waypoint) => frame.toPosition(waypoint))) {
    const from = path[path.length - 1];
    const route = chart.water.hazardAt(to) ? undefined : chart.suitedTo(vehicle).router.route(from, to);
    if (!route) return undefined;
    path.push(...headForDepth(vehicle, from, route, Math.min(to.depth, vehicle.maxDepth)));
  }
  return path.slice(1).map((position) => frame.toGeoPosition(position));
}
