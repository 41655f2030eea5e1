import { DecodeError } from '#lib/bytes/byte-reader';
import type { Reporter } from '#lib/fleet/reporter';
import { ANY_ENTITY, ANY_SYSTEM, PLAN_STATE, SHORE, SYNC } from './constants.js';
import { decodeFrame, encodeFrame, type Frame } from './frame.js';
import { LAYOUTS } from './layouts.js';
import type { Message } from './message.js';
import { judgePlanState, judgeReply } from './plan-evidence.js';
import { Telemetry } from './telemetry.js';

/** Seconds to wait for a PlanControlState from a vehicle that may not be set up to send one. */
const PLAN_STATE_WAIT = 3;

/** One conversation with a vehicle in IMC frames. It does no I/O and reads no clock. */
export class ImcSession {
  readonly telemetry: Telemetry;
  /** When the vehicle's first and latest frames came. */
  heard: { first: number; last: number } | undefined;
  private sync = SYNC.lsts;
  private planState: number | undefined;
  private isAtSurface = false;

  constructor(
    vehicle: string,
    private readonly reporter: Reporter,
    private system?: number,
  ) {
    this.telemetry = new Telemetry(vehicle, reporter);
  }

  /** Our own frames come back, and other systems' may be relayed, so frames are attributed by their source. */
  accept(frame: Frame, now: number): Message | undefined {
    if (frame.id === LAYOUTS.EstimatedState.id) this.system ??= frame.src;
    if (frame.src !== this.system) return undefined;
    this.heard = { first: this.heard?.first ?? now, last: now };
    this.sync = frame.sync;
    const message = this.decode(frame);
    if (!message) return undefined;
    this.telemetry.accept(frame, message);
    if (message.type === 'EstimatedState') this.isAtSurface = message.fields.depth < 0.5;
    if (message.type === 'PlanControl' && frame.dst === SHORE.src)
      this.reporter.evidence(now, judgeReply(message.fields));
    if (message.type === 'PlanControlState') {
      this.planState = message.fields.state;
      this.reporter.evidence(now, judgePlanState(message.fields, this.isAtSurface));
    }
    return message;
  }

  /** A repeated START restarts a plan, so none is sent before the vehicle has said what it is running. */
  knowsPlan(now: number): boolean {
    if (this.planState !== undefined) return this.planState !== PLAN_STATE.initializing;
    return this.heard !== undefined && now - this.heard.first > PLAN_STATE_WAIT;
  }

  /** Addressed to the vehicle, in its own dialect. */
  encode(message: Message, now: number): Uint8Array {
    const dst = this.system ?? ANY_SYSTEM;
    return encodeFrame(
      { ...SHORE, sync: this.sync, littleEndian: true, time: now, dst, dstEntity: ANY_ENTITY },
      message,
    );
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
