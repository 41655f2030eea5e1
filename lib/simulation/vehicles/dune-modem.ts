import { DecodeError } from '#lib/core/bytes/byte-reader';
import { ANY_ENTITY, SYNC } from '#lib/protocols/imc/constants';
import { type Message, message } from '#lib/protocols/imc/message';
import { MAX_AGE } from '#lib/links/iridium/command-payloads';
import { Reassembler } from '#lib/protocols/iridium/fragments';
import { decodePayload, encodePayload, MAX_MO, wholeFrame } from '#lib/protocols/iridium/sbd-payload';
import { EXEC_STATE, planChecksum } from '#lib/links/iridium/state-report';
import type { SimulatedDune } from './simulated-dune.js';

/** The satellite network, as a modem sees it. */
export interface Sky {
  transmit(payload: Uint8Array): void;
  /** Empties the mailbox. */
  fetch(): Uint8Array[];
  /** By which a command's age is judged. A fast simulation's own clock would find every one too old. */
  now(): number;
}

/** Seconds at the surface between sessions. A stock vehicle waits far longer. */
const SESSION_INTERVAL = 120;
const MAX_QUEUED = 20;

/** A simulated vehicle's Iridium layer. It works only at the surface, and sends no reply to a plan. */
export class DuneModem {
  private readonly fragments = new Reassembler();
  private readonly queued: Uint8Array[] = [];
  private sessionAt = -Infinity;
  private lastReport = '';

  constructor(
    private readonly dune: SimulatedDune,
    private readonly sky: Sky,
  ) {
    dune.listeners.add(({ type, fields }) => {
      if (type === 'IridiumMsgTx' && fields.data.length <= MAX_MO && this.queued.length < MAX_QUEUED)
        this.queued.push(fields.data);
    });
  }

  /** Call it after each step of the vehicle. */
  step(): void {
    const { state, isAtSurface } = this.dune;
    const doing = `${state.plan.id}/${state.plan.steps.at(0)?.id ?? ''}`;
    const isDue =
      state.time - this.sessionAt >= SESSION_INTERVAL || doing !== this.lastReport || this.queued.length > 0;
    if (!isAtSurface || !isDue) return;
    [this.sessionAt, this.lastReport] = [state.time, doing];
    for (const payload of [this.stateReport(), ...this.queued.splice(0)]) this.sky.transmit(payload);
    for (const payload of this.sky.fetch()) {
      try {
        this.read(payload);
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
      }
    }
  }

  private read(bytes: Uint8Array): void {
    const { dune } = this;
    const payload = decodePayload(bytes);
    if (payload.kind !== 'imc' && payload.kind !== 'command') return;
    const obey = (input: Message): void => {
      const route = {
        src: payload.source,
        srcEntity: ANY_ENTITY,
        dst: payload.destination,
        dstEntity: ANY_ENTITY,
      };
      dune.obey({ sync: SYNC.lsts, littleEndian: true, time: dune.state.time, ...route }, input);
    };
    if (payload.kind === 'command') {
      if (payload.text !== 'abort') return;
      obey(message('Abort'));
      this.queued.push(new TextEncoder().encode('Aborted.'));
    } else if (this.sky.now() - payload.time <= MAX_AGE) {
      if (payload.message.type !== 'MessagePart') return obey(payload.message);
      const whole = this.fragments.add(payload.source, payload.time, payload.message.fields);
      if (whole) dune.receive(wholeFrame(whole));
    }
  }

  /** Running with unknown progress, idle and an error all read −1, and the fuel reads 0. */
  private stateReport(): Uint8Array {
    const { state, campaign, system } = this.dune;
    const { lat, lon } = campaign.frame.toLatLon(state.motion);
    const step = state.plan.steps.at(0);
    const mode = state.fault?.mode;
    const time = Math.floor(state.time);
    const report = message('StateReport', {
      stime: time,
      latitude: lat,
      longitude: lon,
      altitude: 0xffff,
      depth: Math.round(10 * state.motion.depth),
      heading: Math.round((((state.motion.heading + 360) % 360) * 65_535) / 360),
      speed: Math.round(100 * state.motion.speed),
      exec_state: mode === 'booting' ? EXEC_STATE.booting : EXEC_STATE.unknown,
      plan_checksum: step || mode === 'error' ? planChecksum(state.plan.id, step?.id ?? '') : 0,
    });
    return encodePayload({ kind: 'imc', source: system, destination: system, time, message: report });
  }
}
