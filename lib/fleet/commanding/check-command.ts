import { isHalt } from './commands.js';
import type { Fleet, FleetMember } from '../fleet.js';
import { budgetUsed, trafficAround } from '../steering/outset.js';
import { checkPath } from '#lib/planning/safety-check';
import type { Command } from '#proto/events';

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
  const from = frame.toPosition(state.fix);
  const waypoints = command.waypoints.map((waypoint) => frame.toPosition(waypoint));
  // A holding vehicle circles up to the surface where it is, which needs neither a run for its pitch nor budget.
  if (command.type === 'hold')
    return checkPath(
      {
        chart,
        vehicle: { ...vehicle, end: undefined, budget: Infinity },
        from: { ...from, depth: 0 },
        travelled: 0,
      },
      waypoints,
    );
  const berth = command.decision ? 0 : chart.margin / 3;
  return checkPath(
    {
      chart,
      vehicle,
      from,
      berth,
      travelled: budgetUsed(member),
      traffic: trafficAround(fleet, member, now),
    },
    waypoints,
  );
}
