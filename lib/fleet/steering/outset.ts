// A vehicle's place in its fleet, as the journal has it, in the terms that planning uses.
import { fieldFor } from '#lib/campaign/campaign';
import { moved, type Position, towards } from '#lib/core/geo/point';
import { claims, type Companion } from '#lib/planning/companions';
import { SHIP_MEMORY, type Zone } from '#lib/planning/traffic';
import type { Intention, Waypoint } from '#proto/events';
import { type CommandRecord, isOpen } from '../commanding/commands.js';
import type { Fleet, FleetMember } from '../fleet.js';
import type { VehicleState } from '../vehicle-state.js';
import { hearingOf } from './heard.js';

/** Metres of the budget used, by distance or by time, whichever leaves less. */
export function budgetUsed({ vehicle, state }: FleetMember): number {
  const left = Math.min(
    vehicle.limits.distance - state.travelled,
    vehicle.speed * (vehicle.limits.time - state.secondsUnderWay),
  );
  return vehicle.budget - left;
}

export function waypointsAhead({ status }: VehicleState, command: CommandRecord): Waypoint[] {
  return command.waypoints.slice(status.command === command.id ? status.waypoint : 0);
}

/** Where each of the other vehicles is, and where it is going. */
export function intentionsOfOthers({ members }: Fleet, vehicle: string): Intention[] {
  return [...members.values()].flatMap(({ state }) => {
    if (state.name === vehicle || !state.fix) return [];
    const latest = state.commands.at(-1);
    const running = state.open.length > 0 || !latest || !isOpen(latest.stage) ? state.open : [latest];
    const { lat, lon, depth } = state.fix;
    const tour = state.control === 'manual' ? [] : (latest?.decision?.tour ?? []);
    return [
      {
        vehicle: state.name,
        position: { lat, lon, depth },
        path: running.flatMap((command) => waypointsAhead(state, command)),
        tour,
      },
    ];
  });
}

export function companionsOf(
  { campaign, members }: Fleet,
  { vehicle }: FleetMember,
  intentions: readonly Intention[],
): Companion[] {
  const place = (waypoint: Waypoint): Position => campaign.frame.toPosition(waypoint);
  const field = fieldFor(campaign, vehicle.strategy).name;
  return intentions.flatMap(({ vehicle: name, position, path, tour }) => {
    const other = members.get(name);
    if (!position || !other) return [];
    const { heard } = hearingOf(campaign, other.vehicle, field, other.state.logFetch);
    const isTeammate = vehicle.strategy.coordinate !== false;
    return [
      {
        vehicle: other.vehicle,
        heard,
        position: place(position),
        path: path.map(place),
        tour: tour.map(place),
        isTeammate,
      },
    ];
  });
}

/** Each ship's course from where it last reported until the look-ahead's end, or with no course all that it can reach. */
export function shipZones({ campaign, ships }: Fleet, now: number): Zone[] {
  const { ais } = campaign.settings.fleet;
  return [...ships.values()].flatMap((ship) => {
    const age = Math.max(0, now - ship.time);
    if (!ais || age > SHIP_MEMORY) return [];
    const from = campaign.frame.toPoint(ship);
    const run = ship.speed * (age + ais.lookAhead);
    const [to, radius] = ship.isCourseUnknown
      ? [from, ais.clearance + Math.round(run)]
      : [moved(from, towards(ship.course), run), ais.clearance];
    return [{ name: `ship ${ship.mmsi}`, from, to, radius, isShip: true }];
  });
}

export function trafficAround(fleet: Fleet, member: FleetMember, now: number): Zone[] {
  const companions = companionsOf(fleet, member, intentionsOfOthers(fleet, member.vehicle.name));
  return [...shipZones(fleet, now), ...claims(member.vehicle, companions)];
}
