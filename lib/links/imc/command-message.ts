import { DEGREE } from '#lib/core/numerics/scalar';
import { courseOf, isWayUp, targetsOf, waypointOf } from '#lib/fleet/commanding/course';
import type { Command, Course, Status, Waypoint } from '#proto/events';
import { PLAN_OP, POP_UP, Z_UNITS_DEPTH } from '#lib/protocols/imc/constants';
import { crc16 } from '#lib/protocols/imc/crc16';
import type { Header } from '#lib/protocols/imc/frame';
import { type Message, message } from '#lib/protocols/imc/message';

/** The last maneuver of every plan. A vehicle that has reached it has done what it was told. */
export const HOLD = 'hold';
export const FOLLOW = 'follow';
/** Seconds without a reference before the vehicle gives the plan up. */
const REFERENCE_TIMEOUT = 60;
/** Seconds. The vehicles do not enforce it, but a zero could be read as no time at all. */
const TIMEOUT = 10_000;

type Coursed = Command & { course?: Course };
type Controller = Pick<Header, 'src' | 'srcEntity'>;

export function requestId(command: Command): number {
  return crc16(new TextEncoder().encode(command.id));
}

export function progressOf(plan: string, maneuver: string): Status {
  if (maneuver === FOLLOW) return { command: plan };
  return { command: plan, waypoint: waypointOf(maneuver) };
}

/** The IMC message that carries out a command. With a `controller`, the legs are left to its references. */
export function commandMessage(command: Coursed, controller?: Controller): Message {
  if (command.type === 'abort') return message('Abort');
  const request = { request_id: requestId(command) };
  if (command.type === 'stop') return message('PlanControl', { ...request, op: PLAN_OP.stop });
  const steps = maneuvers(command, controller);
  const ids = steps.map(([id]) => id);
  const plan = message('PlanSpecification', {
    plan_id: command.id,
    start_man_id: ids[0],
    maneuvers: steps.map(([maneuver_id, data]) => message('PlanManeuver', { maneuver_id, data })),
    transitions: ids
      .slice(1)
      .map((dest_man, k) =>
        message('PlanTransition', { source_man: ids[k], dest_man, conditions: 'ManeuverIsDone' }),
      ),
  });
  return message('PlanControl', { ...request, op: PLAN_OP.start, plan_id: command.id, arg: plan });
}

/** A vehicle drifts once its plan ends, and has no radio under water. So a plan ends holding, at the surface. */
export function maneuvers(command: Coursed, controller?: Controller): [string, Message][] {
  const { type, speed } = command;
  const { gotos, station, radius, speed: holdSpeed } = courseOf(command);
  const at = ({ lat, lon, depth }: Waypoint): Record<'lat' | 'lon' | 'z' | 'z_units' | 'speed', number> => ({
    lat: lat * DEGREE,
    lon: lon * DEGREE,
    z: depth,
    z_units: Z_UNITS_DEPTH,
    speed,
  });
  if (!station) {
    // Wherever the vehicle is when it hears this, for as long as the field allows.
    const flags = POP_UP.here | POP_UP.wait | POP_UP.keepStation;
    const stay = {
      speed,
      z_units: Z_UNITS_DEPTH,
      timeout: 0xffff,
      duration: 0xffff,
      radius,
      flags,
    };
    return [['surface', message('PopUp', stay)]];
  }
  const hold = message('StationKeeping', { ...at(station), speed: holdSpeed, radius });
  // Station keeping makes its own way to a point, at the surface.
  if ((type === 'hold' || type === 'surface') && gotos.length === 1) return [[HOLD, hold]];
  const steps = targetsOf(gotos).map((to): [string, Message] => [
    to.id,
    message('Goto', { ...at(to), timeout: TIMEOUT, roll: -1, pitch: -1, yaw: -1 }),
  ]);
  if (!controller || type === 'hold' || type === 'surface') return [...steps, [HOLD, hold]];
  const follow = {
    control_src: controller.src,
    control_ent: controller.srcEntity,
    timeout: REFERENCE_TIMEOUT,
  };
  return [[FOLLOW, message('FollowReference', follow)], ...steps.filter(([id]) => isWayUp(id)), [HOLD, hold]];
}
