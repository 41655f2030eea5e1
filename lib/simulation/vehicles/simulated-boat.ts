import { type Campaign, simulatedCurrent } from '#lib/campaign/campaign';
import { moved, towards } from '#lib/core/geo/point';
import { atTime } from '#lib/field/place';
import { advance, TIME_STEP } from '#lib/planning/motion/dynamics';
import type { Vehicle } from '#lib/planning/vehicle';
import {
  ARMED,
  AUTOPILOT,
  AUTOPILOT_COMPONENT,
  FENCE_SENSOR,
  LIST,
  MODE,
  SEVERITY,
  SLOWED_BY_FENCE,
  SYSTEM_STATUS,
  VEHICLE_TYPE,
} from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import { type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket, type Packet, PacketReader } from '#lib/protocols/mavlink/packet';
import { BoatAutopilot } from './boat-autopilot.js';
import { BoatFence } from './boat-fence.js';
import { BoatLists } from './boat-lists.js';
import { type BoatState, boatStateFrom } from './boat-state.js';
import { type Sensors, sensorsFrom } from './simulated-sensors.js';

/** With no GPS, its filter fails after so many seconds, and its position drifts at this velocity. */
const BLIND = { limit: 7, drift: { east: 0.4, north: 0.25 } };
/** The mode for each FS_ACTION. It has no SMART_RTL. */
const ACTIONS = [undefined, MODE.RTL, MODE.HOLD, MODE.RTL, MODE.HOLD, MODE.HOLD, MODE.LOITER];

/** An ArduRover boat with an echo sounder: its link, its failsafes and its reports. */
export class SimulatedBoat {
  readonly state: BoatState;
  private readonly reader = new PacketReader();
  /** Its own copy, which its autopilot shares. */
  private readonly body: Vehicle;
  private sensors: Sensors;
  private readonly autopilot: BoatAutopilot;
  private readonly lists: BoatLists;
  private readonly fence: BoatFence;
  private sequence = 0;
  /** When its ground station's last heartbeat came. */
  private heardAt = Infinity;
  private lastMode: number | undefined;

  constructor(
    private readonly campaign: Campaign,
    vehicle: Vehicle,
    private readonly write: (bytes: Uint8Array) => void,
    /** Or the time at which it boots. */
    saved: BoatState | number,
    private readonly system = 1,
    /** The clock of its link's timeouts. Where it runs fast, that must be the shore's. */
    private readonly now = (): number => this.state.uptime,
  ) {
    const send = (message: MavMessage): void => this.send(message);
    this.state = boatStateFrom(typeof saved === 'number' ? { bootedAt: saved } : saved, vehicle.start);
    this.body = { ...vehicle, current: simulatedCurrent(campaign) };
    this.autopilot = new BoatAutopilot(this.state, campaign.frame, this.body, send);
    this.lists = new BoatLists(this.state, send, now);
    this.fence = new BoatFence(this.state, campaign.frame);
    this.sensors = sensorsFrom(campaign.frame, campaign, vehicle.name, this.state.uptime);
  }

  /** Goes on under new settings, in the frame that it started with, and with the home that it was armed at. */
  retune(campaign: Campaign, vehicle: Vehicle, isSameSea: boolean): void {
    Object.assign(this.body, vehicle, { start: this.body.start, current: simulatedCurrent(campaign) });
    if (!isSameSea)
      this.sensors = sensorsFrom(this.campaign.frame, campaign, vehicle.name, this.state.uptime);
  }

  receive(bytes: Uint8Array): void {
    for (const packet of this.reader.push(bytes)) {
      const { type, fields } = packet.message;
      if (type === 'HEARTBEAT' && packet.system === this.state.parameters.MAV_GCS_SYSID)
        this.heardAt = this.now();
      if ('target_system' in fields && fields.target_system === this.system) this.answer(packet);
    }
  }

  step(): void {
    const { state } = this;
    this.lists.step();
    this.keepWatch();
    const helm = this.fence.restrain(this.autopilot.steer());
    state.motion = advance(state.motion, this.body, helm);
    state.uptime += TIME_STEP;
    this.report();
  }

  private answer(packet: Packet): void {
    const { type, fields } = packet.message;
    const parameters: Record<string, number> = this.state.parameters;
    if (type === 'COMMAND_LONG' || type === 'COMMAND_INT') {
      const to = { target_system: packet.system, target_component: packet.component };
      this.send(
        mavMessage('COMMAND_ACK', { ...to, command: fields.command, result: this.autopilot.obey(fields) }),
      );
      if (this.state.mode !== this.lastMode) this.beat();
    } else if (!('param_id' in fields)) this.lists.receive(packet);
    else if (Object.hasOwn(parameters, fields.param_id)) {
      if (type === 'PARAM_SET') parameters[fields.param_id] = fields.param_value;
      this.send(
        mavMessage('PARAM_VALUE', { param_id: fields.param_id, param_value: parameters[fields.param_id] }),
      );
    }
  }

  /** When a failsafe is over, the boat stays in the mode that it was put in. */
  private keepWatch(): void {
    const { state, autopilot } = this;
    const { parameters, failsafes, fence } = state;
    const { FS_GCS_ENABLE, FS_GCS_TIMEOUT, FS_TIMEOUT, FS_THR_ENABLE, FS_ACTION } = parameters;
    const isCutOff = FS_GCS_ENABLE > 0 && this.now() - this.heardAt > FS_GCS_TIMEOUT + FS_TIMEOUT;
    if (failsafes.link && !isCutOff) autopilot.say(SEVERITY.info, 'GCS Failsafe Cleared');
    if (isCutOff && !failsafes.link && state.mode !== MODE.HOLD && state.mode !== MODE.RTL) {
      failsafes.link = true;
      const goesOn = FS_GCS_ENABLE === 2 && FS_THR_ENABLE !== 1 && state.mode === MODE.AUTO;
      if (!goesOn) autopilot.enter(ACTIONS.at(FS_ACTION) ?? state.mode);
      autopilot.say(SEVERITY.warning, 'Radio Failsafe');
    }
    failsafes.link &&= isCutOff;

    state.blindFor = parameters.SIM_GPS1_ENABLE ? 0 : state.blindFor + TIME_STEP;
    if (state.blindFor > BLIND.limit && !failsafes.position) {
      if (state.target) autopilot.enter(MODE.HOLD);
      for (const text of ['EKF variance', 'EKF failsafe']) autopilot.say(SEVERITY.critical, text);
    }
    failsafes.position = state.blindFor > BLIND.limit;

    const wasBreached = fence.isBreached;
    fence.isBreached = this.fence.isCrossed;
    if (fence.isBreached && !wasBreached && state.isArmed) autopilot.enter(MODE.RTL);
  }

  private report(): void {
    const { bootedAt, uptime, motion, mode, blindFor, mission, fence, lists, target } = this.state;
    const { frame } = this.campaign;
    const { x: lat, y: lon } = toUnits(frame.toLatLon(moved(motion, BLIND.drift, blindFor)));
    const time_boot_ms = Math.round(1000 * uptime);
    const { east, north } = towards(motion.heading);
    const velocity = {
      vx: 100 * motion.speed * north,
      vy: 100 * motion.speed * east,
      hdg: 100 * ((motion.heading + 360) % 360),
    };
    this.send(
      mavMessage('SYSTEM_TIME', { time_boot_ms, time_unix_usec: Math.round(1e6 * (bootedAt + uptime)) }),
    );
    this.send(mavMessage('GLOBAL_POSITION_INT', { time_boot_ms, lat, lon, ...velocity }));
    if (uptime % 1 === 0 || mode !== this.lastMode) this.beat();
    if (uptime % 1 !== 0) return;
    const sensors_enabled = fence.isRaised ? FENCE_SENSOR : 0;
    const sensors_health = fence.isBreached ? 0 : FENCE_SENSOR;
    this.send(mavMessage('SYS_STATUS', { sensors_enabled, sensors_health, battery_remaining: -1 }));
    this.send(mavMessage('GPS_RAW_INT', { fix_type: blindFor > 0 ? 1 : 3 }));
    const total = Math.max(0, lists[LIST.mission].length - 1);
    this.send(mavMessage('MISSION_CURRENT', { seq: mission.seq, total, mission_state: mission.state }));
    if (fence.isRaised) {
      const breach_mitigation = fence.isSlowing ? SLOWED_BY_FENCE : 1;
      this.send(mavMessage('FENCE_STATUS', { breach_status: Number(fence.isBreached), breach_mitigation }));
    }
    if (target && uptime % 2 === 0) {
      const { x, y } = toUnits(frame.toLatLon(target));
      this.send(mavMessage('POSITION_TARGET_GLOBAL_INT', { time_boot_ms, lat_int: x, lon_int: y }));
    }
    const { bathymetry, temperature = 0 } = this.sensors(atTime(motion, bootedAt + uptime));
    if (bathymetry === undefined) return;
    this.send(
      mavMessage('WATER_DEPTH', {
        time_boot_ms,
        lat,
        lng: lon,
        distance: bathymetry,
        healthy: 1,
        temperature,
      }),
    );
  }

  /** Each second, and at once after a change of mode. */
  private beat(): void {
    const { mode, isArmed, failsafes } = this.state;
    const usual = mode === MODE.HOLD ? SYSTEM_STATUS.standby : SYSTEM_STATUS.active;
    this.lastMode = mode;
    this.send(
      mavMessage('HEARTBEAT', {
        type: VEHICLE_TYPE.boat,
        autopilot: AUTOPILOT.ardupilot,
        base_mode: isArmed ? ARMED : 0,
        custom_mode: mode,
        system_status: failsafes.link || failsafes.position ? SYSTEM_STATUS.critical : usual,
      }),
    );
  }

  private send(message: MavMessage): void {
    this.write(
      encodePacket({ system: this.system, component: AUTOPILOT_COMPONENT, message }, this.sequence++),
    );
  }
}
