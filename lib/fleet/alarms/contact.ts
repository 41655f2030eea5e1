import { isBefore, isFromAgent, isOpen } from '#lib/fleet/commanding/commands';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '#lib/fleet/fleet';
import { waypointsAhead } from '#lib/fleet/steering/outset';
import { pathCost } from '#lib/planning/budget';
import { AWASH, USUAL_DIVE } from '#lib/planning/vehicle';
import type { Waypoint } from '#proto/events';

/** The first link that is up, in the vehicle's order of preference. One that costs by the byte comes last. */
export function linkInUse({ vehicle: { links }, state }: FleetMember): string | undefined {
  const rank = (link: string): number => {
    const k = links.findIndex(({ name }) => name === link);
    return k >= 0 && links[k].can.dailyBytes !== undefined ? links.length + k : k;
  };
  return [...state.links.values()]
    .filter(({ up }) => up)
    .map(({ link }) => link)
    .sort((a, b) => rank(a) - rank(b))[0];
}

/** Whether the last word came by a link that is slow by nature. */
export function isRemote({ vehicle, state }: FleetMember): boolean {
  const slow = vehicle.links.filter(({ can }) => can.isIntermittent);
  const bySatellite = state.messages.findLast(({ metered, outbound }) => metered && !outbound);
  const lastDirect = Math.max(
    ...[...state.links.values()].map(({ link, up, since }) =>
      slow.some(({ name }) => name === link) ? 0 : up ? Infinity : since,
    ),
    0,
  );
  return slow.length === vehicle.links.length || (bySatellite?.time ?? 0) > lastDirect;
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
