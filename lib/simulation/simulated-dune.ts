import { DecodeError } from '#lib/bytes/byte-reader';
import type { Campaign } from '#lib/campaign/campaign';
import { LocalFrame } from '#lib/geo/local-frame';
import type { LatLon } from '#lib/geo/point';
import {
  ANY_ENTITY,
  ANY_SYSTEM,
  MEDIUM,
  OPERATING_MODES,
  PLAN_REPLY,
  SENSORS,
  SYNC,
} from '#lib/imc/constants';
import { decodeFrame, encodeFrame, type Frame } from '#lib/imc/frame';
import { type Message, message } from '#lib/imc/message';
import { seededRandom } from '#lib/numerics/random';
import { DEGREE } from '#lib/numerics/scalar';
import type { Vehicle } from '#lib/planning/vehicle';
import { advanceMotion, type Hull, type Motion } from './hull.js';
import { NO_PLAN, PlanEngine, type PlanState } from './plan-engine.js';
import { type Sensors, simulatedSensors } from './simulated-sensors.js';

/** Plain data, from which a simulated vehicle resumes. */
export interface DuneState {
  time: number;
  motion: Motion;
  /** Of EstimatedState. */
  origin: LatLon;
  /** Per cent. */
  fuel: number;
  plan: PlanState;
}

/** Seconds in a step. */
export const TIME_STEP = 0.5;
const ENTITY = { daemon: 0, navigation: 37, ctd: 41, optics: 44, battery: 49 };
const ANY_VEHICLE = 0xfff0;
const ORIGIN_JUMP = 1000;

/** A vehicle as its IMC peers see it: frames in, frames out, and time that passes only when it is told to. */
export class SimulatedDune {
  readonly state: DuneState;
  private readonly engine: PlanEngine;
  private readonly hull: Hull;
  private readonly sensors: Sensors;
  private output: Uint8Array[] = [];

  constructor(
    private readonly campaign: Campaign,
    private readonly vehicle: Vehicle,
    private readonly system: number,
    start: DuneState | number,
  ) {
    const { frame, settings } = campaign;
    const motion = { ...vehicle.start, depth: 0, heading: 0, pitch: 0, speed: 0 };
    this.state =
      typeof start === 'number'
        ? { time: start, motion, origin: frame.toLatLon(motion), fuel: 100, plan: structuredClone(NO_PLAN) }
        : start;
    this.engine = new PlanEngine(this.state.plan, frame, vehicle.maxDepth, (out, dst) =>
      this.send(out, ENTITY.daemon, dst),
    );
    this.hull = { maxPitch: vehicle.maxPitch, current: settings.simulation.current };
    this.sensors = simulatedSensors(
      campaign,
      seededRandom(settings.simulation.seed, 'noise', vehicle.name, this.state.time),
    );
  }

  receive(frame: Frame): void {
    const input = frame.sync === SYNC.lsts ? tryDecode(frame) : undefined;
    if (input?.type !== 'PlanControl' && input?.type !== 'Abort') return;
    this.output.push(frame.bytes);
    if (input.type === 'Abort') {
      if (frame.dst === this.system)
        this.engine.fail(`got abort request from system 0x${frame.src.toString(16)}`);
    } else if (
      input.fields.type === PLAN_REPLY.request &&
      (frame.dst === this.system || frame.dst === ANY_VEHICLE)
    ) {
      this.engine.request(input.fields, frame.src);
    }
  }

  step(): void {
    const { state } = this;
    state.time += TIME_STEP;
    state.motion = advanceMotion(
      state.motion,
      this.hull,
      this.engine.steer(state.motion, TIME_STEP),
      TIME_STEP,
    );
    // The budget uses two thirds of the battery.
    state.fuel = Math.max(0, state.fuel - (67 * state.motion.speed * TIME_STEP) / this.vehicle.budget);
    this.sendPosition();
    if (state.time % 1 < TIME_STEP) {
      this.sendReadings();
      this.sendStatus();
    }
  }

  /** The frames sent since the last call. */
  drain(): Uint8Array[] {
    const { output } = this;
    this.output = [];
    return output;
  }

  private sendPosition(): void {
    const { state } = this;
    const { depth, heading, pitch, speed } = state.motion;
    const position = this.campaign.frame.toLatLon(state.motion);
    let offset = new LocalFrame(state.origin).toPoint(position);
    if (depth < 0.1 && Math.hypot(offset.east, offset.north) > ORIGIN_JUMP) {
      [state.origin, offset] = [position, { east: 0, north: 0 }];
    }
    const origin = { lat: state.origin.lat * DEGREE, lon: state.origin.lon * DEGREE };
    const attitude = { psi: heading * DEGREE, theta: -pitch * DEGREE };
    const estimate = {
      ...origin,
      ...attitude,
      x: offset.north,
      y: offset.east,
      z: depth,
      depth,
      u: speed,
      alt: -1,
    };
    this.send(message('EstimatedState', estimate), ENTITY.navigation);
  }

  private sendReadings(): void {
    const values = this.sensors(this.state.motion);
    for (const [type, quantity] of Object.entries(SENSORS)) {
      let value = values[quantity];
      // The CTD always reports, and marks a salinity that it cannot compute with −1.
      if (type === 'Salinity' && !(value !== undefined && value >= 2 && value <= 42)) value = -1;
      const entity = type === 'Salinity' || type === 'Temperature' ? ENTITY.ctd : ENTITY.optics;
      if (value !== undefined) this.send({ type: type as keyof typeof SENSORS, fields: { value } }, entity);
    }
    this.send(message('Temperature', { value: 35 }), ENTITY.battery);
  }

  private sendStatus(): void {
    const { motion, fuel } = this.state;
    this.send(this.engine.report());
    this.send(
      message('VehicleState', {
        op_mode: OPERATING_MODES.indexOf(this.engine.running ? 'executing' : 'idle'),
      }),
    );
    this.send(message('VehicleMedium', { medium: motion.depth > 0.3 ? MEDIUM.underwater : MEDIUM.surface }));
    this.send(message('FuelLevel', { value: fuel, confidence: 100 }));
  }

  private send(output: Message, srcEntity = ENTITY.daemon, dst = ANY_SYSTEM): void {
    const header = {
      sync: SYNC.lsts,
      littleEndian: true,
      time: this.state.time,
      src: this.system,
      dstEntity: ANY_ENTITY,
    };
    this.output.push(encodeFrame({ ...header, srcEntity, dst }, output));
  }
}

function tryDecode(frame: Frame): Message | undefined {
  try {
    return decodeFrame(frame);
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}
