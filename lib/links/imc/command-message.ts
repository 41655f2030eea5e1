import { DEGREE } from '#lib/core/numerics/scalar';
import type { Command, Status, Waypoint } from '#proto/events';
import { PLAN_OP, POP_UP, Z_UNITS_DEPTH } from '#lib/protocols/imc/constants';
import { crc16 } from '#lib/protocols/imc/crc16';
import type { Header } from '#lib/protocols/imc/frame';
import { type Message, message } from '#lib/protocols/imc/message';

/** The last maneuver of every plan. A vehicle that has reached it has done what it was told. */
export const HOLD = 'hold';
export const POP_UP_STEP = 'up';
export const FOLLOW = 'follow';
/** Seconds without a reference before the vehicle gives the plan up. */
const REFERENCE_TIMEOUT = 60;
const HOLD_RADIUS = 10;
const HOLD_SPEED = 1;
/** Seconds. The vehicles do not enforce it, but a zero could be read as no time at all. */
const TIMEOUT = 10_000;

type Controller = Pick<Header, 'src' | 'srcEntity'>;

export function requestId(command: Command): number {
  return crc16(new TextEncoder().encode(command.id));
}

/** Legs are numbered from 1, and whatever follows them comes after every waypoint. */
export function progressOf(plan: string, maneuver: string): Status {
  if (maneuver === FOLLOW) return { command: plan };
  return { command: plan, waypoint: /^[1-9]\d{0,3}$/.test(maneuver) ? Number(maneuver) - 1 : 0xffff };
}

/** The IMC message that carries out a command. With a `controller`, the legs are left to its references. */
export function commandMessage(command: Command, controller?: Controller): Message {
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
export function maneuvers({ type, waypoints, speed }: Command, controller?: Controller): [string, Message][] {
  const at = ({ lat, lon, depth }: Waypoint): Record<'lat' | 'lon' | 'z' | 'z_units' | 'speed', number> => ({
    lat: lat * DEGREE,
    lon: lon * DEGREE,
    z: depth,
    z_units: Z_UNITS_DEPTH,
    speed,
  });
  if (type === 'surface') {
    // Wherever the vehicle is when it hears this, for as long as the field allows.
    const flags = POP_UP.here | POP_UP.wait | POP_UP.keepStation;
    const stay = {
      speed,
      z_units: Z_UNITS_DEPTH,
      timeout: 0xffff,
      duration: 0xffff,
      radius: HOLD_RADIUS,
      flags,
    };
    return [['surface', message('PopUp', stay)]];
  }
  const last = waypoints[waypoints.length - 1];
  const surface = at({ ...last, depth: 0 });
  const legs = waypoints.map((waypoint, k): [string, Message] => [
    String(k + 1),
    message('Goto', { ...at(waypoint), timeout: TIMEOUT, roll: -1, pitch: -1, yaw: -1 }),
  ]);
  const popUp = message('PopUp', { ...surface, timeout: TIMEOUT, radius: HOLD_RADIUS, flags: POP_UP.here });
  const hold = message('StationKeeping', {
    ...surface,
    speed: Math.min(speed, HOLD_SPEED),
    radius: HOLD_RADIUS,
  });
  if (type === 'hold') return [[HOLD, hold]];
  const follow = controller && {
    control_src: controller.src,
    control_ent: controller.srcEntity,
    timeout: REFERENCE_TIMEOUT,
  };
  const steps: [string, Message][] = follow ? [[FOLLOW, message('FollowReference', follow)]] : legs;
  if (last.depth > 0) steps.push([POP_UP_STEP, popUp]);
  return [...steps, [HOLD, hold]];
}
