import { DecodeError } from '#lib/core/bytes/byte-reader';
import { quantityInImc } from '#lib/data/quantities';
import { DISORDER } from '#lib/fleet/clock/timekeeper';
import type { Reporter } from '#lib/fleet/reporter';
import {
  ANY_ENTITY,
  ANY_SYSTEM,
  ANY_VEHICLE,
  OPERATING_MODES,
  PLAN_OP,
  PLAN_REPLY,
  PLAN_STATE,
  SHORE,
  SYNC,
} from '#lib/protocols/imc/constants';
import { decodeFrame, encodeFrame, type Frame, type Header } from '#lib/protocols/imc/frame';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import type { Fields, Message } from '#lib/protocols/imc/message';
import { judgePlanState, judgeReply } from './plan-evidence.js';
import { Telemetry } from '#lib/protocols/imc/telemetry';
import { hindranceOf, statusIn } from './vehicle-status.js';

/** The first sender of one of these is taken for the vehicle, unless its id is given. */
const VEHICLE_ONLY = new Set<number>(
  (['EstimatedState', 'Salinity', 'Temperature', 'PlanControlState'] as const).map(
    (type) => LAYOUTS[type].id,
  ),
);
/** Seconds to wait for a PlanControlState from a vehicle that may not be set up to send one. */
const PLAN_STATE_WAIT = 3;

/** One conversation with a vehicle in IMC frames. It does no I/O and reads no clock. */
export class ImcSession {
  readonly telemetry: Telemetry;
  /** When the vehicle's first and latest frames came. */
  heard: { first: number; last: number } | undefined;
  sync = SYNC.lsts;
  private hasPosition = false;
  plan: Fields<'PlanControlState'> | undefined;
  private vehicle: Fields<'VehicleState'> | undefined;
  private isAtSurface = false;
  /** The latest of each type of message. */
  private readonly stamps = new Map<number, number>();

  constructor(
    vehicle: string,
    private readonly reporter: Reporter,
    public system?: number,
    private readonly role: { src: number; onForeignCommand?: (what: string) => void } = SHORE,
  ) {
    this.telemetry = new Telemetry(vehicle, reporter, quantityInImc);
    this.telemetry.keepUnplaced(reporter);
  }

  /** A vehicle obeys a reference whoever it is addressed to, so each is steered from an entity of its own. */
  get identity(): Pick<Header, 'src' | 'srcEntity'> {
    return { src: this.role.src, srcEntity: (this.system ?? 0) & 0x7f };
  }

  /** Our own frames come back, and other systems' may be relayed, so frames are attributed by their source. */
  accept(frame: Frame, now: number): Message | undefined {
    if (VEHICLE_ONLY.has(frame.id)) this.system ??= frame.src;
    if (frame.src !== this.system) {
      this.overhear(frame);
      return undefined;
    }
    this.heard = { first: this.heard?.first ?? now, last: now };
    this.sync = frame.sync;
    const message = this.decode(frame);
    if (!message) return undefined;
    this.telemetry.accept(frame, message);
    if (this.isOvertaken(frame)) return message;
    const status = {
      ...statusIn(message),
      ...(message.type === 'EstimatedState' && !this.hasPosition && { imcId: frame.src }),
    };
    if (Object.keys(status).length > 0) this.reporter.status(status);
    if (message.type === 'EstimatedState') {
      this.isAtSurface = message.fields.depth < 0.5;
      this.hasPosition ||= message.fields.lat !== 0 || message.fields.lon !== 0;
    }
    if (message.type === 'PlanControl' && frame.dst === this.role.src)
      this.reporter.evidence(now, judgeReply(message.fields));
    if (message.type === 'VehicleState') this.vehicle = message.fields;
    if (message.type === 'PlanControlState') {
      this.plan = message.fields;
      this.reporter.evidence(now, judgePlanState(message.fields, this.isAtSurface));
    }
    return message;
  }

  /** A repeated START restarts a plan, so none is sent before the vehicle has said what it is running, and where. */
  isReady(now: number): boolean {
    if (!this.hasPosition) return false;
    if (this.plan) return this.plan.state !== PLAN_STATE.initializing;
    return this.heard !== undefined && now - this.heard.first > PLAN_STATE_WAIT;
  }

  /** Why a START would be acknowledged and then fail. At boot, a blocked plan state comes before the first mode does. */
  get hindrance(): string | undefined {
    const { op_mode, error_ents } = this.vehicle ?? {};
    const hindrance = hindranceOf(op_mode === undefined ? undefined : OPERATING_MODES.at(op_mode));
    if (hindrance) return error_ents ? `${hindrance} (${error_ents.slice(0, 200)})` : hindrance;
    return this.plan?.state === PLAN_STATE.blocked ? 'the vehicle is not taking plans' : undefined;
  }

  /** Addressed to the vehicle, in its own dialect. */
  encode(message: Message, now: number): Uint8Array {
    const dst = this.system ?? ANY_SYSTEM;
    return encodeFrame(
      { ...this.identity, sync: this.sync, littleEndian: true, time: now, dst, dstEntity: ANY_ENTITY },
      message,
    );
  }

  /** Datagrams can change places. A clock that was set back a little is believed after a moment. */
  private isOvertaken({ id, time }: Frame): boolean {
    if (id === LAYOUTS.PlanControl.id) return false;
    const behind = (this.stamps.get(id) ?? -Infinity) - time;
    if (behind > 0 && behind < DISORDER) return true;
    this.stamps.set(id, time);
    return false;
  }

  private overhear(frame: Frame): void {
    if (
      frame.src === this.role.src ||
      !this.role.onForeignCommand ||
      (frame.dst !== this.system && frame.dst !== ANY_VEHICLE)
    )
      return;
    const message = this.decode(frame);
    if (message?.type === 'Abort') this.role.onForeignCommand('an abort');
    if (
      message?.type === 'PlanControl' &&
      message.fields.type === PLAN_REPLY.request &&
      message.fields.op <= PLAN_OP.stop
    ) {
      this.role.onForeignCommand(message.fields.op === PLAN_OP.start ? 'a plan' : 'a stop');
    }
  }

  private decode(frame: Frame): Message | undefined {
    try {
      return decodeFrame(frame);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      this.reporter.undecoded(frame.bytes, `IMC message ${frame.id}: ${error.message}`);
      return undefined;
    }
  }
}
