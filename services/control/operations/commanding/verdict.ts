import type { VerdictView } from '#lib/api/room-views';
import { checkCommand } from '#lib/fleet/commanding/check-command';
import { isHalt } from '#lib/fleet/commanding/commands';
import { departureFor } from '#lib/fleet/commanding/course';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { pathCost } from '#lib/planning/budget';
import { layCourse } from '#lib/planning/motion/course';
import { headForDepth } from '#lib/planning/vehicle';
import type { Command, Waypoint } from '#proto/events';

/** What the safety check would say of a command now, without journalling anything. */
export function verdictOn(fleet: Fleet, member: FleetMember, command: Command, now: number): VerdictView {
  const { vehicle, state } = member;
  const { frame } = fleet.campaign;
  const check = (waypoints: Waypoint[]): string | undefined =>
    state.aborted && !isHalt(command)
      ? `${vehicle.name} is aborted. Release the abort first.`
      : checkCommand(fleet, member, { ...command, waypoints }, now);
  const reason = check(command.waypoints);
  const path = command.waypoints.map((waypoint) => frame.toPosition(waypoint));
  const distance = state.fix ? pathCost(vehicle, frame.toPoint(state.fix), path) : 0;
  const departure =
    !reason &&
    path.length > 0 &&
    state.fix &&
    departureFor(fleet.campaign, vehicle, state.fix, command, state.commands);
  const course = departure && layCourse(departure, path);
  const detour = reason ? detourOf(fleet, member, command.waypoints) : undefined;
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
  { campaign: { frame, chart } }: Fleet,
  { vehicle, state: { fix } }: FleetMember,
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
