import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { NotFound } from '#lib/core/refusals';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { budgetUsed, trafficAround } from '#lib/fleet/steering/outset';
import { checkPath, waterFault } from '#lib/planning/safety-check';
import { trafficFault, type Zone } from '#lib/planning/traffic';
import type { Command, Course, Fix } from '#proto/events';
import { isHalt } from './commands.js';
import { departureFor } from './course.js';

/** All that a check needs to know of a vehicle. It is plain data, so that another thread can do the work. */
export interface Standing {
  vehicle: string;
  fix: Fix | undefined;
  /** The last course that was sent, if there was one. */
  earlier: { course?: Course }[];
  /** Metres of the budget. */
  travelled: number;
  traffic: Zone[];
}

export function standingOf(fleet: Fleet, member: FleetMember, now: number): Standing {
  const { name, fix, commands } = member.state;
  const earlier = [{ course: commands.findLast(({ course }) => course)?.course }];
  return {
    vehicle: name,
    fix,
    earlier,
    travelled: budgetUsed(member),
    traffic: trafficAround(fleet, member, now),
  };
}

export function vehicleOf({ vehicles }: Campaign, { vehicle }: Pick<Standing, 'vehicle'>): CampaignVehicle {
  const found = vehicles.find(({ name }) => name === vehicle);
  if (!found) throw new NotFound(`There is no vehicle "${vehicle}".`);
  return found;
}

/** Why a command is unsafe from where its vehicle last reported, or undefined if it is safe. */
export function checkCommand(campaign: Campaign, standing: Standing, command: Command): string | undefined {
  const { chart, frame } = campaign;
  const { fix, earlier, travelled, traffic } = standing;
  const vehicle = vehicleOf(campaign, standing);
  if (command.type === 'surface')
    return vehicle.kind === 'asv' ? 'A boat is always at the surface. Tell it to hold.' : undefined;
  if (isHalt(command)) return undefined;
  const unknown = campaign.setAside?.find(({ path }) => path[0] === 'area');
  if (unknown) return `No leg can be checked until the campaign's settings are mended. ${unknown.reason}`;
  if (!fix) return `${vehicle.name} has not reported a position, so no leg can be checked.`;
  if (command.waypoints.length === 0) return 'It has no waypoint.';
  const departure = departureFor(campaign, vehicle, fix, command, earlier);
  const waypoints = command.waypoints.map((waypoint) => frame.toPosition(waypoint));
  // A hold finds its own way up, which needs no budget, and at worst it stops and floats.
  if (command.type === 'hold') {
    const fault = waterFault(chart, departure.from, waypoints[0]);
    return fault && `Leg 1 ${fault}.`;
  }
  const berth = command.decision ? 0 : chart.margin / 3;
  return checkPath({ ...departure, berth, travelled, traffic }, waypoints);
}

/** A check that was made before the journal was locked. */
export interface Precheck {
  campaign: Campaign;
  fault: string | undefined;
}

/** As `checkCommand`. After a check that was made ahead, only the traffic is looked at again: another path may have been granted. */
export function recheckCommand(
  campaign: Campaign,
  standing: Standing,
  command: Command,
  ahead: Precheck | undefined,
): string | undefined {
  const { fix, traffic } = standing;
  if (ahead?.campaign !== campaign || !fix) return checkCommand(campaign, standing, command);
  if (ahead.fault ?? command.type === 'hold') return ahead.fault;
  const { frame } = campaign;
  return trafficFault(
    traffic,
    frame.toPoint(fix),
    command.waypoints.map((waypoint) => frame.toPoint(waypoint)),
  );
}
