import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, moved, type Point, towards } from '#lib/core/geo/point';
import type { Helm } from '#lib/planning/motion/dynamics';
import { hasArrived, helmAlong, keepStation, type Station } from '#lib/planning/motion/guidance';
import type { Vehicle } from '#lib/planning/vehicle';
import {
  LIST,
  MAV_COMMAND,
  MISSION_STATE,
  MODE,
  nameIn,
  RESULT,
  SEVERITY,
} from '#lib/protocols/mavlink/constants';
import { fromUnits } from '#lib/protocols/mavlink/degrees';
import { type MavFields, type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import type { BoatState } from './boat-state.js';

const NAVIGATING = [MODE.LOITER, MODE.AUTO, MODE.RTL, MODE.GUIDED];
/** Metres from a point at which it stops, and seconds of its way that it needs for that. */
const [REACHED, STOPPING] = [2, 1];
const LOITER_SPEED = 1;

type Order = MavFields<'COMMAND_LONG'> | MavFields<'COMMAND_INT'>;

/** ArduRover's modes, commands and mission, as its own simulator shows them. */
export class BoatAutopilot {
  constructor(
    private readonly state: BoatState,
    private readonly frame: LocalFrame,
    private readonly vehicle: Vehicle,
    private readonly send: (message: MavMessage) => void,
  ) {}

  /** Gives a MAV_RESULT. */
  obey(order: Order): number {
    const { state } = this;
    const { command, param1, param2 } = order;
    const result = (isDone: boolean): number => (isDone ? RESULT.accepted : RESULT.failed);
    switch (command) {
      case MAV_COMMAND.setMode:
        return result(this.enter(param2));
      case MAV_COMMAND.startMission:
        return result(this.enter(MODE.AUTO));
      case MAV_COMMAND.changeSpeed:
        return result(this.setSpeed(param2));
      case MAV_COMMAND.reposition:
        return 'x' in order ? this.reposition(order) : RESULT.unsupported;
      case MAV_COMMAND.setCurrentItem:
        if (param1 >= state.lists[LIST.mission].length) return RESULT.denied;
        if (state.mission.state === MISSION_STATE.active) this.runFrom(Math.max(1, param1), state.motion);
        else state.mission = { seq: Math.max(1, param1), state: MISSION_STATE.paused };
        return RESULT.accepted;
      case MAV_COMMAND.enableFence:
        state.fence.isRaised = param1 === 1;
        return RESULT.accepted;
      case MAV_COMMAND.arm:
        state.isArmed = param1 === 1;
        return RESULT.accepted;
      default:
        return command === MAV_COMMAND.setMessageInterval ? RESULT.accepted : RESULT.unsupported;
    }
  }

  /** A new mode forgets the speed. In AUTO after its mission has ended, it goes on loitering. */
  enter(mode: number): boolean {
    const { state } = this;
    if (mode === state.mode) return true;
    const isBlind = state.failsafes.position && NAVIGATING.includes(mode);
    if (isBlind || !nameIn(MODE, mode) || (mode === MODE.AUTO && state.lists[LIST.mission].length < 2)) {
      this.say(SEVERITY.warning, 'Flight mode change failed');
      return false;
    }
    const { mission, motion, parameters } = state;
    if (mission.state === MISSION_STATE.active) mission.state = MISSION_STATE.paused;
    [state.mode, state.target, state.from] = [mode, undefined, undefined];
    const stop = moved(motion, towards(motion.heading), STOPPING * motion.speed);
    if (NAVIGATING.includes(mode)) state.target = { ...stop, speed: parameters.WP_SPEED, isReached: true };
    if (mode === MODE.RTL) this.makeFor(this.vehicle.start, motion);
    if (mode === MODE.AUTO) this.runFrom(mission.state === MISSION_STATE.paused ? mission.seq : 1, motion);
    return true;
  }

  /** A disarmed boat keeps its target, and leaves when it is armed. */
  steer(): Helm | undefined {
    const { state } = this;
    const { hull } = this.vehicle;
    if (state.isArmed) this.checkArrival();
    const { target, motion, from } = state;
    if (!target || !state.isArmed) return undefined;
    const line = state.mode === MODE.GUIDED && hull.isPursuing ? undefined : from;
    if (!target.isReached) return helmAlong(motion, line ?? motion, { ...target, depth: 0 }, hull);
    const station: Station = { at: { ...target, depth: 0, speed: LOITER_SPEED }, from };
    const helm = keepStation(motion, station, hull.holdRadius, hull);
    state.from = station.from;
    // It brakes to a stop, where in HOLD it would coast.
    return helm ?? (motion.speed > 0.1 ? { course: motion.heading, depth: 0, speed: 0 } : undefined);
  }

  say(severity: number, text: string): void {
    this.send(mavMessage('STATUSTEXT', { severity, text }));
  }

  /** With the flag it leaves any mode, even if it then refuses the target for having a speed. */
  private reposition({ param1, param2, x, y }: MavFields<'COMMAND_INT'>): number {
    const place = fromUnits(x, y);
    if (!place || (this.state.mode !== MODE.GUIDED && !(param2 & 1))) return RESULT.denied;
    if (!this.enter(MODE.GUIDED) || (param1 > 0 && !this.setSpeed(param1))) return RESULT.failed;
    this.makeFor(this.frame.toPoint(place), this.state.motion);
    return RESULT.accepted;
  }

  private setSpeed(speed: number): boolean {
    const { target } = this.state;
    if (!target || target.isReached || !(speed > 0)) return false;
    target.speed = speed;
    return true;
  }

  private makeFor({ east, north }: Point, from: Point): void {
    const { state } = this;
    state.target = { east, north, speed: state.target?.speed ?? state.parameters.WP_SPEED, isReached: false };
    state.from = { east: from.east, north: from.north };
  }

  /** It goes by the index alone, so an upload that is under way or was abandoned leaves it running a mixture. */
  private runFrom(first: number, from: Point): void {
    const { state } = this;
    const items = state.lists[LIST.mission];
    for (let seq = first; seq < items.length; seq++) {
      const { command, param2, x, y } = items[seq];
      if (command === MAV_COMMAND.changeSpeed) this.setSpeed(param2);
      if (command !== MAV_COMMAND.waypoint && command !== MAV_COMMAND.loiter) continue;
      const place = fromUnits(x, y);
      state.mission = { seq, state: MISSION_STATE.active };
      return this.makeFor(place ? this.frame.toPoint(place) : state.motion, from);
    }
    state.mission.state = MISSION_STATE.complete;
    if (state.target) [state.target.isReached, state.from] = [true, undefined];
    this.say(SEVERITY.notice, 'Mission Complete');
  }

  /** In a mission it turns for the next waypoint before it has come to this one, and so cuts the corner. */
  private checkArrival(): void {
    const { state } = this;
    const { target, motion, from = motion, mission, mode } = state;
    if (!target || target.isReached) return;
    const items = mode === MODE.AUTO ? state.lists[LIST.mission] : [];
    const item = items.at(mission.seq);
    const isOnward = item?.command === MAV_COMMAND.waypoint;
    const isPassing = isOnward && item.param1 === 0 && mission.seq + 1 < items.length;
    if (
      !(isPassing ? hasArrived(motion, from, target, this.vehicle.hull) : distance(motion, target) < REACHED)
    )
      return;
    if (mode === MODE.GUIDED || isOnward)
      this.send(mavMessage('MISSION_ITEM_REACHED', { seq: item ? mission.seq : 0 }));
    if (isOnward) this.runFrom(mission.seq + 1, target);
    else [target.isReached, state.from] = [true, undefined];
  }
}
