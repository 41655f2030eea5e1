import { linkInUse, pathAhead, surfacesAfter } from '#lib/fleet/alarms/contact';
import { type CheckView, OUTCOMES } from '#lib/api/life-views';
import { type FixView, isoTime, type MessageView, type VehicleView } from '#lib/api/views';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '#lib/fleet/fleet';
import { bearingOf, moved } from '#lib/core/geo/point';
import { DRIFT_HORIZON, driftOf } from '#lib/fleet/positions/drift';
import { vehicleWarnings } from '#lib/fleet/steering/warnings';
import { budgetUsed } from '#lib/fleet/steering/outset';
import { plannerStatus } from '#lib/fleet/steering/waiting';
import { toPassageView } from '#lib/fleet/sorties/sortie-list';
import type { Fix, LaunchCheck, LinkMessage, Status } from '#proto/events';
import { now } from '#runtime/service/clock';
import { toCommandView } from '../commanding/command-view.js';

/** This view goes out with every position, so the messages route has the rest. */
const SHOWN = { messages: 5, bytes: 64 };

export function toFixView({ time, stamp, lat, lon, depth, heading, speed }: Fix): FixView {
  return { time: isoTime(time), stamp, lat, lon, depth, heading: heading ?? null, speed: speed ?? null };
}

export function toMessageView(
  { link, outbound, summary, undecoded, payload }: LinkMessage,
  time: number,
): MessageView {
  const direction = outbound ? 'sent' : 'received';
  return {
    time: isoTime(time),
    link,
    direction,
    summary,
    undecoded,
    hex: Buffer.from(payload).toString('hex'),
  };
}

function toAutopilotView({ autopilotMode, hindrance, ifLinkDrops, fence }: Status): VehicleView['autopilot'] {
  const said = (text: string | undefined): string | null => (text === '' ? null : (text ?? null));
  if (!autopilotMode) return null;
  return {
    mode: autopilotMode,
    hindrance: said(hindrance),
    ifLinkDrops: said(ifLinkDrops),
    fence: said(fence),
  };
}

function toDriftView(fleet: Fleet, member: FleetMember): VehicleView['drift'] {
  const drift = driftOf(fleet, member);
  if (!drift) return null;
  const { from, velocity, leaves } = drift;
  return {
    course: (bearingOf(velocity) + 360) % 360,
    speed: Math.hypot(velocity.east, velocity.north),
    to: fleet.campaign.frame.toLatLon(moved(from, velocity, leaves?.seconds ?? DRIFT_HORIZON)),
    leavesIn: leaves?.seconds ?? null,
  };
}

export function toCheckView({
  time,
  actor,
  items,
}: LaunchCheck & { time: number; actor: string }): CheckView {
  const outcome = OUTCOMES.findLast((worst) => items.some((item) => item.outcome === worst)) ?? 'pass';
  return { time: isoTime(time), actor, outcome, items: items as CheckView['items'] };
}

export function toVehicleView(fleet: Fleet, member: FleetMember, at = now()): VehicleView {
  const { campaign } = fleet;
  const { vehicle, state } = member;
  const allowance = vehicle.links.map(({ can }) => can.dailyBytes).find((bytes) => bytes !== undefined);
  const { status } = state;
  const sortie = state.sorties.open;
  const note = plannerStatus(fleet, member, at);
  const command = state.open.at(-1) ?? state.commands.at(-1);
  return {
    name: vehicle.name,
    kind: vehicle.kind,
    control: state.control,
    controlReason: state.controlReason,
    aborted: state.aborted,
    held: state.isHeld,
    holder: state.holder ?? null,
    launch: sortie ? toPassageView(sortie.launch) : null,
    check: state.check ? toCheckView(state.check) : null,
    pilot: state.pilot ? { ...state.pilot, since: isoTime(state.pilot.since) } : null,
    strategy: vehicle.strategy.name,
    position: state.fix ? toFixView({ ...state.fix, time: state.fix.storedTime }) : null,
    speed: vehicle.speed,
    positionReceivedAt: state.fix ? isoTime(state.fix.receivedAt) : null,
    positionHeldAt: state.fix ? isoTime(Math.min(state.fix.heldAt ?? Infinity, state.fix.receivedAt)) : null,
    surfacesAfter: surfacesAfter(fleet, member) ?? null,
    ahead: pathAhead(member),
    drift: toDriftView(fleet, member),
    link: linkInUse(member) ?? null,
    hasToken: vehicle.links.some(({ can }) => can.caller === 'vehicle') ? state.token !== '' : null,
    lastContact: state.lastContact === undefined ? null : isoTime(state.lastContact),
    clock: { ahead: state.clock.skew, correction: state.clock.offset },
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
    satellite: allowance === undefined ? null : { used: state.meteredBytes(at), allowance },
    undecoded: state.undecoded,
    messages: state.messages
      .slice(-SHOWN.messages)
      .map((message) =>
        toMessageView({ ...message, payload: message.payload.subarray(0, SHOWN.bytes) }, message.time),
      ),
    steering: leavesSteeringToAgent(member) ? 'onboard' : 'shore',
    budget: { distance: vehicle.budget, used: budgetUsed(member) },
    end: vehicle.end ? campaign.frame.toLatLon(vehicle.end) : null,
    command: command ? toCommandView(command, at) : null,
    waypoint:
      command && status.command === command.id
        ? Math.min(status.waypoint ?? 0, command.waypoints.length - 1)
        : null,
    planner: note ? { outcome: note.outcome, reason: note.reason } : null,
    imcId: status.imcId ?? null,
    autopilot: toAutopilotView(status),
    warnings: vehicleWarnings(campaign, vehicle, state.logFetch),
  };
}

export function toVehicleViews(fleet: Fleet): VehicleView[] {
  return [...fleet.members.values()].map((member) => toVehicleView(fleet, member));
}
