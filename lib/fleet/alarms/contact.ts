import { isBefore, isFromAgent, isOpen } from '#lib/fleet/commanding/commands';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '#lib/fleet/fleet';
import { waypointsAhead } from '#lib/fleet/steering/outset';
import { pathCost } from '#lib/planning/budget';
import { AWASH, USUAL_DIVE } from '#lib/planning/vehicle';
import type { Waypoint } from '#proto/events';

/** Links that are silent for long, even when all is well. */
const REMOTE = ['iridium', 'http'];

/** The first link that is up, in the vehicle's order of preference. */
export function linkInUse({ vehicle, state }: FleetMember): string | undefined {
  const rank = (name: string): number =>
    name === 'iridium' ? Infinity : vehicle.links.findIndex(({ type }) => name.startsWith(type));
  return [...state.links.values()]
    .filter(({ up }) => up)
    .map(({ link }) => link)
    .sort((a, b) => rank(a) - rank(b))[0];
}

/** Whether the last word came by a link that is slow by nature. */
export function isRemote({ vehicle, state }: FleetMember): boolean {
  const bySatellite = state.messages.findLast(({ metered, outbound }) => metered && !outbound);
  const lastDirect = Math.max(
    ...[...state.links.values()].map(({ link, up, since }) =>
      REMOTE.includes(link) ? 0 : up ? Infinity : since,
    ),
    0,
  );
  return vehicle.links.every(({ type }) => REMOTE.includes(type)) || (bySatellite?.time ?? 0) > lastDirect;
}

/** What is left of the commands that the vehicle has been sent, or that its agent has given it. */
export function pathAhead({ state }: FleetMember): Waypoint[] {
  const latest = state.commands.at(-1);
  const own = latest && isFromAgent(latest) && isOpen(latest.stage) ? [latest] : [];
  const sent = state.open.filter(({ stage }) => !isBefore(stage, 'sent'));
  return (sent.length > 0 ? sent : own).flatMap((command) => waypointsAhead(state, command));
}

/** The seconds from its last position until an AUV should be at the surface. Undefined if it has no dive ahead. */
export function surfacesAfter({ campaign }: Fleet, member: FleetMember): number | undefined {
  const { vehicle, state } = member;
  const { fix, commands } = state;
  if (vehicle.kind !== 'auv' || !fix) return undefined;
  const latest = commands.at(-1);
  if (leavesSteeringToAgent(member) && latest?.stayDown && !state.note) {
    // The agent's dive began with the first plan since the last that ended at the surface.
    const first = commands[commands.findLastIndex(({ stayDown }) => !stayDown) + 1];
    // Not by the fix's own time, since a simulated vehicle's clock runs ahead of its agent's.
    const elapsed = Math.max(0, fix.receivedAt - (first.decision?.time ?? Infinity));
    return Math.max(0, (vehicle.surfaceEvery ?? USUAL_DIVE) - elapsed);
  }
  const ahead = pathAhead(member);
  if (ahead.length === 0) return undefined;
  if (fix.depth <= AWASH && ahead.every(({ depth }) => depth <= AWASH)) return undefined;
  const { frame } = campaign;
  const path = ahead.map((waypoint) => frame.toPoint(waypoint));
  return pathCost(vehicle, frame.toPoint(fix), path) / vehicle.speed;
}
