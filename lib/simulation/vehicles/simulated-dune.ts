import { DecodeError } from '#lib/core/bytes/byte-reader';
import { type Campaign, simulatedCurrent } from '#lib/campaign/campaign';
import { atTime } from '#lib/field/place';
import { LocalFrame } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { advance, type Motion, motionFrom, TIME_STEP } from '#lib/planning/motion/dynamics';
import {
  ANY_ENTITY,
  ANY_SYSTEM,
  ANY_VEHICLE,
  ENTITY_QUERY,
  MEDIUM,
  OPERATING_MODES,
  PLAN_REPLY,
  PLAN_STATE,
  SYNC,
} from '#lib/protocols/imc/constants';
import { quantitiesWith } from '#lib/data/quantities';
import { decodeFrame, encodeFrame, type Frame, type Header } from '#lib/protocols/imc/frame';
import { type Message, message } from '#lib/protocols/imc/message';
import { DEGREE } from '#lib/core/numerics/scalar';
import { AWASH, type Vehicle } from '#lib/planning/vehicle';
import { NO_PLAN, PlanEngine, type PlanState } from './plan-engine.js';
import { type Sensors, sensorsFrom } from './simulated-sensors.js';

/** Plain data, from which a simulated vehicle resumes. */
export interface DuneState {
  time: number;
  motion: Motion;
  /** Of EstimatedState. */
  origin: LatLon;
  /** Per cent. */
  fuel: number;
  plan: PlanState;
  lastError?: string;
  /** While this is set, any plan is acknowledged and then fails. */
  fault?: { mode: 'booting' | 'error'; entities: string };
}

const ENTITY = { daemon: 0, navigation: 37, ctd: 41, optics: 44, battery: 49 };
const ORIGIN_JUMP = 1000;

/** A vehicle as its IMC peers see it: frames in, frames out, and time that passes only when it is told to. */
export class SimulatedDune {
  readonly state: DuneState;
  private readonly engine: PlanEngine;
  /** Its own copy, which its engine shares. */
  private readonly body: Vehicle;
  private sensors: Sensors;
  /** Each port listens to the vehicle's whole bus, and passes on what its peers would get. */
  readonly listeners = new Set<(message: Message, frame: () => Uint8Array) => void>();

  constructor(
    readonly campaign: Campaign,
    vehicle: Vehicle,
    readonly system: number,
    start: DuneState | number,
  ) {
    const { frame } = campaign;
    const motion = motionFrom({ ...vehicle.start, depth: 0 });
    this.state =
      typeof start === 'number'
        ? { time: start, motion, origin: frame.toLatLon(motion), fuel: 100, plan: structuredClone(NO_PLAN) }
        : { ...start, motion: motionFrom(start.motion) };
    this.body = { ...vehicle, current: simulatedCurrent(campaign) };
    this.engine = new PlanEngine(this.state.plan, frame, this.body, (out, dst) =>
      this.send(out, ENTITY.daemon, dst),
    );
    this.sensors = sensorsFrom(frame, campaign, vehicle.name, this.state.time);
  }

  /** Goes on under new settings, in the frame that it started with. */
  retune(campaign: Campaign, vehicle: Vehicle, isSameSea: boolean): void {
    Object.assign(this.body, vehicle, { current: simulatedCurrent(campaign) });
    if (!isSameSea) this.sensors = sensorsFrom(this.campaign.frame, campaign, vehicle.name, this.state.time);
  }

  get isAtSurface(): boolean {
    return this.state.motion.depth < AWASH;
  }

  /** A frame of the other dialect is ignored. */
  receive(frame: Frame): void {
    const input = frame.sync === SYNC.lsts ? tryDecode(frame) : undefined;
    if (input) this.obey(frame, input);
  }

  /** Every message is passed on to the peers that take its type, so a sender hears its own. */
  obey(header: Header, input: Message): void {
    const { src, dst } = header;
    this.publish(header, input);
    if (input.type === 'Reference') this.engine.refer(input, header, this.state.motion);
    if (input.type === 'EntityList' && input.fields.op === ENTITY_QUERY) {
      this.send(
        message('EntityList', {
          list: `Daemon=${ENTITY.daemon};Batteries=${ENTITY.battery};CTD=${ENTITY.ctd}`,
        }),
        ENTITY.daemon,
        src,
      );
    }
    if (
      input.type === 'PlanControl' &&
      input.fields.type === PLAN_REPLY.request &&
      (dst === this.system || dst === ANY_VEHICLE)
    ) {
      this.engine.request(input.fields, src);
      this.failOnFault();
    }
    // An abort is not latched: the next plan runs.
    if (input.type === 'Abort' && dst === this.system) {
      this.state.lastError = `got abort request from system 0x${src.toString(16)}`;
      this.engine.fail(this.state.lastError);
      this.send(this.engine.report(PLAN_STATE.blocked));
      this.sendMode('error');
    }
  }

  step(): void {
    const { state } = this;
    state.time += TIME_STEP;
    state.motion = advance(state.motion, this.body, this.engine.steer(state.motion));
    // The budget uses two thirds of the battery.
    state.fuel = Math.max(0, state.fuel - (67 * state.motion.speed * TIME_STEP) / this.body.budget);
    this.sendPosition();
    if (state.time % 1 < TIME_STEP) {
      this.sendReadings();
      this.sendStatus();
    }
  }

  private sendPosition(): void {
    const { state } = this;
    const { depth, heading, pitch, speed } = state.motion;
    const position = this.campaign.frame.toLatLon(state.motion);
    let offset = new LocalFrame(state.origin).toPoint(position);
    if (depth < 0.1 && Math.hypot(offset.east, offset.north) > ORIGIN_JUMP) {
      [state.origin, offset] = [position, { east: 0, north: 0 }];
    }
    const [lat, lon, psi, theta] = [state.origin.lat, state.origin.lon, heading, -pitch].map(
      (angle) => angle * DEGREE,
    );
    const estimate = {
      lat,
      lon,
      psi,
      theta,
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
    const values = this.sensors(atTime(this.state.motion, this.state.time));
    for (const { imc: type, name } of quantitiesWith('imc')) {
      let value = values[name];
      // The CTD always reports, and marks a salinity that it cannot compute with −1.
      if (type === 'Salinity' && !(value !== undefined && value >= 2 && value <= 42)) value = -1;
      const entity = type === 'Salinity' || type === 'Temperature' ? ENTITY.ctd : ENTITY.optics;
      if (value !== undefined) this.send({ type, fields: { value } } as Message, entity);
    }
    this.send(message('Temperature', { value: 35 }), ENTITY.battery);
  }

  private sendStatus(): void {
    const { isAtSurface } = this;
    const { fault } = this.state;
    this.failOnFault();
    this.send(this.engine.report(fault && PLAN_STATE.blocked));
    this.sendMode(fault?.mode ?? (this.engine.running ? 'executing' : 'idle'));
    this.send(message('VehicleMedium', { medium: isAtSurface ? MEDIUM.surface : MEDIUM.underwater }));
    this.send(message('FuelLevel', { value: this.state.fuel, confidence: 100 }));
    const { lat, lon } = this.campaign.frame.toLatLon(this.state.motion);
    // It keeps coming under water, marked invalid.
    this.send(message('GpsFix', isAtSurface ? { validity: 4, lat: lat * DEGREE, lon: lon * DEGREE } : {}));
    this.send(message('Heartbeat'));
  }

  private failOnFault(): void {
    if (this.state.fault) this.engine.fail(`vehicle errors: ${this.state.fault.entities}`);
  }

  /** The last error lingers after the vehicle has recovered. */
  private sendMode(mode: string): void {
    this.send(
      message('VehicleState', {
        op_mode: OPERATING_MODES.indexOf(mode),
        error_ents: this.state.fault?.entities ?? '',
        last_error: this.state.lastError ?? '',
      }),
    );
  }

  private send(output: Message, srcEntity = ENTITY.daemon, dst = ANY_SYSTEM): void {
    this.publish(
      {
        sync: SYNC.lsts,
        littleEndian: true,
        time: this.state.time,
        src: this.system,
        srcEntity,
        dst,
        dstEntity: ANY_ENTITY,
      },
      output,
    );
  }

  private publish(header: Header, output: Message): void {
    let bytes: Uint8Array | undefined;
    for (const listener of this.listeners) listener(output, () => (bytes ??= encodeFrame(header, output)));
  }
}

export function tryDecode(frame: Frame): Message | undefined {
  try {
    return decodeFrame(frame);
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}
