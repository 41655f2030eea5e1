import { isHalt } from './commands.js';
import type { Fleet, FleetMember } from '../fleet.js';
import { budgetUsed, trafficAround } from '../steering/outset.js';
import { checkPath, waterFault } from '#lib/planning/safety-check';
import type { Command } from '#proto/events';
import { departureFor } from './course.js';

/** Why a command is unsafe from where its vehicle last reported, or undefined if it is safe. */
export function checkCommand(
  fleet: Fleet,
  member: FleetMember,
  command: Command,
  now: number,
): string | undefined {
  const { chart, frame } = fleet.campaign;
  const { vehicle, state } = member;
  if (command.type === 'surface')
    return vehicle.kind === 'asv' ? 'A boat is always at the surface. Tell it to hold.' : undefined;
  if (isHalt(command)) return undefined;
  if (!state.fix) return `${vehicle.name} has not reported a position, so no leg can be checked.`;
  if (command.waypoints.length === 0) return 'It has no waypoint.';
  const departure = departureFor(fleet.campaign, vehicle, state.fix, command, state.commands);
  const waypoints = command.waypoints.map((waypoint) => frame.toPosition(waypoint));
  // A hold finds its own way up, which needs no budget, and at worst it stops and floats.
  if (command.type === 'hold') {
    const fault = waterFault(chart, departure.from, waypoints[0]);
    return fault && `Leg 1 ${fault}.`;
  }
  const berth = command.decision ? 0 : chart.margin / 3;
  return checkPath(
    {
      ...departure,
      berth,
      travelled: budgetUsed(member),
      traffic: trafficAround(fleet, member, now),
    },
    waypoints,
  );
}
