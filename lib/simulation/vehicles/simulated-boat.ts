import { type Campaign, simulatedCurrent } from '#lib/campaign/campaign';
import { atTime } from '#lib/field/place';
import { distance, type Point, towards } from '#lib/core/geo/point';
import { advance, type Helm, type Motion, motionFrom, TIME_STEP } from '#lib/planning/motion/dynamics';
import { helmAlong, keepStation, type Station } from '#lib/planning/motion/guidance';
import {
  ARMED,
  AUTOPILOT,
  BOAT_TYPE,
  DEGREE_UNIT,
  MAV_COMMAND,
  MODE,
  RESULT,
} from '#lib/protocols/mavlink/constants';
import { type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket, PacketReader } from '#lib/protocols/mavlink/packet';
import { seededRandom } from '#lib/core/numerics/random';
import type { Vehicle } from '#lib/planning/vehicle';
import { type Sensors, simulatedSensors } from './simulated-sensors.js';

/** Plain data, from which a simulated boat resumes. */
export interface BoatState {
  bootedAt: number;
  /** Seconds since boot. */
  uptime: number;
  motion: Motion;
  mode: number;
  target?: Point & { speed: number; isReached: boolean };
  /** Where the line to the target starts. */
  from?: Point;
}

const SYSTEM = { system: 1, component: 1 };
const REACHED = 2;

/** An armed ArduRover boat with an echo sounder. Its ground-station failsafe is off. */
export class SimulatedBoat {
  readonly state: BoatState;
  private readonly reader = new PacketReader();
  private readonly sensors: Sensors;
  private sequence = 0;

  constructor(
    private readonly campaign: Campaign,
    private readonly vehicle: Vehicle,
    private readonly write: (bytes: Uint8Array) => void,
    /** Or the time at which it boots. */
    saved: BoatState | number,
    private readonly system = SYSTEM.system,
  ) {
    this.state =
      typeof saved !== 'number'
        ? { ...saved, motion: motionFrom(saved.motion) }
        : {
            bootedAt: saved,
            uptime: 0,
            mode: MODE.hold,
            motion: motionFrom({ ...vehicle.start, depth: 0 }),
          };
    this.sensors = simulatedSensors(
      campaign,
      vehicle.name,
      seededRandom(campaign.settings.simulation.seed, 'noise', vehicle.name, this.state.uptime),
    );
  }

  receive(bytes: Uint8Array): void {
    const { state } = this;
    for (const {
      message: { type, fields },
    } of this.reader.push(bytes)) {
      if ((type !== 'COMMAND_LONG' && type !== 'COMMAND_INT') || fields.target_system !== this.system)
        continue;
      let result = RESULT.accepted;
      if (fields.command === MAV_COMMAND.setMode)
        Object.assign(state, { mode: fields.param2, target: undefined });
      if (type === 'COMMAND_INT' && fields.command === MAV_COMMAND.reposition) {
        if (fields.param2 === 1) state.mode = MODE.guided;
        const point = this.campaign.frame.toPoint({
          lat: fields.x * DEGREE_UNIT,
          lon: fields.y * DEGREE_UNIT,
        });
        const { east, north } = state.motion;
        if (state.mode === MODE.guided)
          Object.assign(state, {
            target: { ...point, speed: fields.param1, isReached: false },
            from: { east, north },
          });
        else result = RESULT.failed;
      }
      this.send(mavMessage('COMMAND_ACK', { command: fields.command, result }));
    }
  }

  step(): void {
    const { state, campaign } = this;
    const { target } = state;
    const away = target ? distance(state.motion, target) : 0;
    if (target && !target.isReached && away < REACHED) {
      target.isReached = true;
      state.from = undefined;
      this.send(mavMessage('MISSION_ITEM_REACHED', {}));
    }
    state.motion = advance(
      state.motion,
      { ...this.vehicle, current: simulatedCurrent(campaign) },
      this.steer(),
    );
    state.uptime += TIME_STEP;
    this.report();
  }

  private steer(): Helm | undefined {
    const { state } = this;
    const { hull } = this.vehicle;
    const { target, motion, from } = state;
    if (!target) return undefined;
    const station: Station = { at: { ...target, depth: 0 }, from };
    if (!target.isReached) return helmAlong(motion, from ?? motion, station.at, hull);
    const helm = keepStation(motion, station, hull.holdRadius, hull);
    state.from = station.from;
    return helm;
  }

  private report(): void {
    const { bootedAt, uptime, motion, mode } = this.state;
    const position = this.campaign.frame.toLatLon(motion);
    const [lat, lon] = [position.lat, position.lon].map((degrees) => Math.round(degrees / DEGREE_UNIT));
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
    if (uptime % 1 !== 0) return;
    this.send(
      mavMessage('HEARTBEAT', {
        type: BOAT_TYPE,
        autopilot: AUTOPILOT.ardupilot,
        base_mode: ARMED,
        custom_mode: mode,
      }),
    );
    this.send(mavMessage('SYS_STATUS', { battery_remaining: -1 }));
    const { bathymetry, temperature = 0 } = this.sensors(atTime(motion, bootedAt + uptime));
    this.send(
      mavMessage('WATER_DEPTH', {
        time_boot_ms,
        lat,
        lng: lon,
        distance: bathymetry ?? 0,
        healthy: Number(bathymetry !== undefined),
        temperature,
      }),
    );
  }

  private send(message: MavMessage): void {
    this.write(encodePacket({ ...SYSTEM, system: this.system, message }, this.sequence++));
  }
}
