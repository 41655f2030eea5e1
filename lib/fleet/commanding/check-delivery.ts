import type { Campaign } from '#lib/campaign/campaign';
import { cross, type Point, signedArea, vectorTo } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { waterFault } from '#lib/planning/safety-check';
import type { Fix } from '#proto/events';
import { type CommandRecord, isBefore, isFromAgent } from './commands.js';
import type { FleetMember } from '../fleet.js';

/** A leg starts wherever the vehicle is when it hears of its waypoint, so it is checked again at sending. */
export function faultFromHere(
  { chart, frame }: Campaign,
  fix: Fix | undefined,
  command: CommandRecord,
  waypoint = 0,
): string | undefined {
  const next = command.waypoints.at(waypoint);
  // Half of what the order needed, so that a little drift does not undo it.
  const berth = command.decision ? 0 : chart.margin / 6;
  const fault = next && fix && waterFault(chart, frame.toPoint(fix), frame.toPoint(next), berth);
  return fault && `Leg ${waypoint + 1} now ${fault}.`;
}

/** A message that waits in a mailbox may find the vehicle anywhere along the commands that it could be running. */
export function faultFromAhead(
  { chart, frame }: Campaign,
  member: FleetMember,
  fix: Fix | undefined,
  command: CommandRecord,
): string | undefined {
  const first = command.waypoints.at(0);
  if (!first || !fix) return undefined;
  const [here, target] = [frame.toPoint(fix), frame.toPoint(first)];
  const { state } = member;
  const corners = [chart.water.boundary, ...chart.water.keepOuts].flat();
  if (mayBeAnywhere(member) && !isInSightOfAll(chart.water, target)) {
    return 'its agent could have taken it anywhere by the time that a satellite message arrives, so tell it to surface first';
  }
  for (const running of state.open.filter((other) => other !== command && !isBefore(other.stage, 'sent'))) {
    const done = state.status.command === running.id ? (state.status.waypoint ?? 0) : 0;
    const path = [here, ...running.waypoints.slice(done).map((waypoint) => frame.toPoint(waypoint))];
    // The legs from a stretch of the path fill a triangle, which is safe if its sides are and it holds no corner.
    const isUnsafe = path
      .slice(1)
      .some(
        (to, k) =>
          waterFault(chart, to, target) ?? corners.some((corner) => isInside(corner, [path[k], to, target])),
      );
    if (isUnsafe)
      return `by satellite it could arrive during command ${running.id}, where its first leg is not safe`;
  }
  return undefined;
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
