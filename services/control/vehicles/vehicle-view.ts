import { type FixView, isoTime, type VehicleView } from '#lib/api/views';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import type { Fix } from '#proto/events';
import { toCommandView } from '../commanding/command-view.js';

export function toFixView({ time, lat, lon, depth, heading, speed }: Fix): FixView {
  return { time: isoTime(time), lat, lon, depth, heading: heading ?? null, speed: speed ?? null };
}

export function toVehicleView({ campaign }: Fleet, { vehicle, state }: FleetMember): VehicleView {
  const { status, note } = state;
  const command = state.open.at(-1) ?? state.commands.at(-1);
  return {
    name: vehicle.name,
    kind: vehicle.kind,
    control: state.control,
    controlReason: state.controlReason,
    aborted: state.aborted,
    strategy: vehicle.strategy.name,
    position: state.fix ? toFixView(state.fix) : null,
    lastContact: state.lastContact === undefined ? null : isoTime(state.lastContact),
    mode: status.mode ?? null,
    submerged: status.submerged ?? null,
    battery: status.battery ?? null,
    error: status.error ? status.error : null,
    links: [...state.links.values()].map(({ link, up, reason, since }) => ({
      name: link,
      up,
      reason,
      since: isoTime(since),
    })),
    budget: { distance: vehicle.budget, used: state.travelled },
    end: vehicle.end ? campaign.frame.toLatLon(vehicle.end) : null,
    command: command ? toCommandView(command) : null,
    waypoint:
      command && status.command === command.id
        ? Math.min(status.waypoint ?? 0, command.waypoints.length - 1)
        : null,
    planner: note ? { outcome: note.outcome, reason: note.reason } : null,
  };
}

export function toVehicleViews(fleet: Fleet): VehicleView[] {
  return [...fleet.members.values()].map((member) => toVehicleView(fleet, member));
}
