import type { Campaign } from '#lib/campaign/campaign';
import { cross, moved, type Point, type Position, signedArea, towards, vectorTo } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import type { Chart } from '#lib/planning/chart';
import { COMPASS } from '#lib/planning/motion/sweep';
import { waterFault } from '#lib/planning/safety-check';
import { placeAlong, type Vehicle } from '#lib/planning/vehicle';
import type { Command, Course, Fix, Waypoint } from '#proto/events';
import { type Standing, vehicleOf } from './check-command.js';
import { type CommandRecord, isBefore, isFromAgent } from './commands.js';
import type { FleetMember } from '../fleet.js';
import { waypointsAhead } from '../steering/outset.js';
import type { VehicleState } from '../vehicle-state.js';
import { courseFrom, courseOf, targetsOf, waypointOf } from './course.js';

/** Metres a second by which a drift may differ from the forecast current. */
const UNKNOWN_DRIFT = 0.05;
/** Seconds. A message that would be dropped sooner than the first is not worth sending, and none outlives the last. */
const MAILBOX_LIVES = [60, 90, 130, 200, 300, 450, 650, 900, 1200];

/** A leg starts wherever the vehicle is when it hears of its target, so it is checked again at sending. */
export function faultFromHere(
  { chart, frame }: Campaign,
  fix: Fix | undefined,
  command: Command,
  target: Waypoint | undefined,
): string | undefined {
  // Half of what the order needed, so that a little drift does not undo it.
  const berth = command.decision ? 0 : chart.margin / 6;
  const fault = target && fix && waterFault(chart, frame.toPoint(fix), frame.toPoint(target), berth);
  return fault && `Its next leg now ${fault}.`;
}

/** How the rest of a command that has been sent leaves safe water, if it does. */
export function faultOfRunning(
  { chart, frame }: Campaign,
  state: VehicleState,
  command: CommandRecord,
): string | undefined {
  if (!state.fix) return undefined;
  const path = [state.fix, ...waypointsAhead(state, command)].map((place) => frame.toPoint(place));
  return path
    .slice(1)
    .map((to, k) => waterFault(chart, path[k], to))
    .find(Boolean);
}

/** The course from where the vehicle now is. Text says why the command is no longer safe. */
export function courseFromHere(
  campaign: Campaign,
  standing: Omit<Standing, 'travelled'>,
  command: Command,
): Course | string | undefined {
  const { fix, traffic, earlier } = standing;
  return (
    faultFromHere(campaign, fix, command, command.waypoints.at(0)) ??
    (fix && courseFrom(campaign, vehicleOf(campaign, standing), fix, command, traffic, earlier))
  );
}

/**
 * A message that waits in a mailbox may find the vehicle anywhere along the commands that it could be running, or
 * wherever it has drifted to. Gives the time until which its first leg is safe from all of that, or why it must wait.
 */
export function safeInMailbox(
  campaign: Campaign,
  member: FleetMember,
  fix: Fix | undefined,
  command: CommandRecord,
  now: number,
): number | string {
  const { chart, frame } = campaign;
  const first = command.waypoints.length > 0 ? courseOf(command).gotos.at(0)?.to : undefined;
  if (!first || !fix) return Infinity;
  const [here, target] = [frame.toPoint(fix), frame.toPosition(first)];
  const { state, vehicle } = member;
  if (mayBeAnywhere(member) && !isInSightOfAll(chart.water, target))
    return 'its agent could have taken it anywhere by the time that a satellite message arrives, so tell it to surface first';
  const corners = [chart.water.boundary, ...chart.water.keepOuts].flat();
  // The legs from a stretch of a path fill a triangle, which is safe if its sides are and it holds no corner.
  const isSafeAlong = (path: readonly Point[]): boolean =>
    !path
      .slice(1)
      .some(
        (to, k) =>
          waterFault(chart, to, target) ??
          (runsAground(chart, vehicle, to, target) ||
            corners.some((corner) => isInside(corner, [path[k], to, target]))),
      );
  const ring = (centre: Point, radius: number): Point[] =>
    [0, ...COMPASS.toReversed()].map((bearing) => moved(centre, towards(bearing), radius));

  const running = state.open.filter((other) => other.id !== command.id && !isBefore(other.stage, 'sent'));
  for (const other of running) {
    const done = state.status.command === other.id ? (state.status.waypoint ?? 0) : 0;
    const ahead = targetsOf(courseOf(other).gotos).filter(({ id }) => waypointOf(id) >= done);
    if (!isSafeAlong([here, ...ahead.map((waypoint) => frame.toPoint(waypoint))]))
      return `by satellite it could arrive during command ${other.id}, where its first leg is not safe`;
  }
  const current = state.command(state.status.command ?? '');
  if (current && running.includes(current)) return Infinity;
  if (current && state.status.mode !== 'error') {
    const { station = fix, radius } = courseOf(current);
    return isSafeAlong(ring(frame.toPoint(station), radius))
      ? Infinity
      : 'by satellite it could arrive anywhere that the vehicle holds station, and from some of that its first leg is not safe';
  }
  const age = Math.max(0, now - (fix.heldAt ?? now));
  const isSafeFor = (life: number): boolean => {
    const end = moved(here, vehicle.current, age + life);
    return isSafeAlong([here, end, ...ring(end, UNKNOWN_DRIFT * (age + life))]);
  };
  const unsafe = MAILBOX_LIVES.findIndex((life) => !isSafeFor(life));
  if (unsafe === 0)
    return 'the vehicle is adrift, and by the time that a satellite message arrives its first leg may not be safe';
  return unsafe < 0 ? Infinity : now + MAILBOX_LIVES[unsafe - 1];
}

/** From the surface, where a satellite message is heard. */
function runsAground({ seabed }: Chart, vehicle: Vehicle, start: Point, target: Position): boolean {
  const from = { ...start, depth: 0 };
  const soundings = seabed && target.depth > 0 ? seabed.soundings(from, target) : [];
  return soundings.some(
    (point, k) =>
      placeAlong(vehicle, from, target, (k + 1) / soundings.length).depth >
      Math.max(0, seabed?.floorAt(point) ?? 0),
  );
}

/** An agent is known to have stopped steering only once the vehicle has taken up a later command of the shore's. */
function mayBeAnywhere({ vehicle, state }: FleetMember): boolean {
  if (!vehicle.links.some(({ can }) => can.hasAgent) || state.autoUntil === -Infinity) return false;
  return !state.commands.some(
    (command) =>
      !isFromAgent(command) &&
      command.history.some(
        ({ stage, time }) => (stage === 'executing' || stage === 'done') && time >= state.autoUntil,
      ),
  );
}

function isInSightOfAll({ boundary, keepOuts }: SafeWater, point: Point): boolean {
  const turn = Math.sign(signedArea(boundary));
  const faces = (corner: Point, k: number): boolean =>
    turn * cross(vectorTo(corner, boundary[(k + 1) % boundary.length]), vectorTo(corner, point)) >= 0;
  return keepOuts.length === 0 && boundary.every(faces);
}

function isInside(point: Point, triangle: readonly Point[]): boolean {
  const sides = triangle.map((corner, k) =>
    cross(vectorTo(corner, triangle[(k + 1) % 3]), vectorTo(corner, point)),
  );
  return sides.every((side) => side > 0) || sides.every((side) => side < 0);
}
