import { DecodeError } from '#lib/core/bytes/byte-reader';
import { fingerprint } from '#lib/core/bytes/fingerprint';
import { quantityInDigest, quantityInImc } from '#lib/data/quantities';
import { type CommandRecord, DIGEST, isFromAgent, isHalt, sendingsOf } from '#lib/fleet/commanding/commands';
import type { Reporter } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { LatLon } from '#lib/core/geo/point';
import { progressOf } from '#lib/links/imc/command-message';
import { ANY_ENTITY } from '#lib/protocols/imc/constants';
import { type Frame, payloadReader } from '#lib/protocols/imc/frame';
import type { Fields, Message } from '#lib/protocols/imc/message';
import { readPayload } from '#lib/protocols/imc/payload';
import { judgeHalt, judgePlanState, judgeReply } from '#lib/links/imc/plan-evidence';
import { Telemetry } from '#lib/protocols/imc/telemetry';
import { statusIn } from '#lib/links/imc/vehicle-status';
import { type Fix, Readings } from '#proto/events';
import { decodeDigest } from '#lib/protocols/iridium/digest';
import { Reassembler } from '#lib/protocols/iridium/fragments';
import { decodePayload, wholeFrame } from '#lib/protocols/iridium/sbd-payload';
import { fixOf, judgeStateReport, maneuverIn, modeOf, statusOf } from './state-report.js';
import { parseTextReport } from '#lib/protocols/iridium/text-report';

/** A checksum has only 16 bits, so it is compared with no more commands than this. */
const RECENT_COMMANDS = 5;

/** Seconds. A stock vehicle gives a report up when the next is due. */
const LONGEST_WAIT = 600;

/** Turns one vehicle's satellite payloads into fixes, readings, status and evidence. */
export class ReportReader {
  private readonly fragments = new Reassembler();
  private readonly telemetry: Telemetry;
  /** When what is being read held, by our clock. */
  private heldAt = 0;

  constructor(
    private readonly state: VehicleState,
    private readonly reporter: Reporter,
    private readonly system: number,
    private readonly near: LatLon,
  ) {
    this.telemetry = new Telemetry(
      state.name,
      { fix: (fix) => reporter.fix(fix, this.heldAt), reading: (item) => reporter.reading(item) },
      quantityInImc,
    );
  }

  /** Keeps a fragment that was read before a restart, and reports nothing. */
  recall(bytes: Uint8Array): void {
    try {
      const payload = decodePayload(bytes);
      if (payload.kind === 'imc' && payload.message.type === 'MessagePart')
        this.fragments.add(payload.source, payload.time, payload.message.fields);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
    }
  }

  /** Returns a summary for operators, or throws a DecodeError. `sentAt` is by the satellite network's clock. */
  read(bytes: Uint8Array, sentAt: number): string {
    if (bytes.length === 0) return 'Mailbox check';
    const payload = decodePayload(bytes);
    switch (payload.kind) {
      case 'plain':
      case 'command':
        this.readText(payload.text, sentAt);
        return payload.text;
      case 'imc': {
        const { source, time, message } = payload;
        if (message.type !== 'MessagePart') return this.readMessage(message, time, ANY_ENTITY, sentAt);
        const whole = this.fragments.add(source, time, message.fields);
        const part = `Fragment ${message.fields.frag_number + 1} of ${message.fields.num_frags}`;
        return whole ? `${part}, completing ${this.readFrame(wholeFrame(whole), sentAt)}` : part;
      }
      case 'frame':
        return this.readFrame(payload.frame, sentAt);
      case 'positions':
        for (const { time, lat, lon } of payload.positions.filter(({ id }) => id === this.system))
          this.locate({ time, lat, lon, depth: 0 }, this.date(time, sentAt));
        return `Positions of ${payload.positions.length} systems`;
      case 'digest':
        return this.readDigest(payload.body, sentAt);
      case 'operation':
        return `Satellite operation ${payload.isActive ? 'on' : 'off'}`;
      case 'notice':
        return `Notice of type ${payload.type}`;
    }
  }

  private readFrame(frame: Frame, sentAt: number): string {
    const message = readPayload(payloadReader(frame), frame.id);
    return frame.src === this.system
      ? this.readMessage(message, frame.time, frame.srcEntity, sentAt)
      : message.type;
  }

  /** A report can wait on board before it is sent. */
  private date(stamp: number, sentAt: number, longestWait = LONGEST_WAIT): number {
    return this.reporter.delayed([stamp], sentAt, longestWait)(stamp);
  }

  private readMessage(message: Message, time: number, srcEntity: number, sentAt: number): string {
    const heldAt = this.date(message.type === 'StateReport' ? message.fields.stime : time, sentAt);
    this.heldAt = heldAt;
    if (message.type === 'StateReport') this.readStateReport(message.fields, heldAt);
    if (message.type === 'PlanControl') this.reporter.evidence(heldAt, judgeReply(message.fields));
    if (message.type === 'PlanControlState')
      this.reporter.evidence(heldAt, judgePlanState(message.fields, true));
    this.telemetry.accept({ time, srcEntity }, message);
    this.reporter.status(statusIn(message), heldAt);
    this.telemetry.joiner.flush();
    return 'value' in message.fields ? `${message.type} ${message.fields.value}` : message.type;
  }

  private readStateReport(report: Fields<'StateReport'>, heldAt: number): void {
    this.locate(fixOf(report), heldAt);
    const plans = this.state.commands.filter(mayHaveRun).slice(-RECENT_COMMANDS);
    const mode = modeOf(
      report,
      plans.map(({ id }) => id),
    );
    const progress = plans.flatMap((command) => {
      const maneuver = maneuverIn(report, command);
      return maneuver === undefined ? [] : [progressOf(command.id, maneuver)];
    });
    this.reporter.status({ ...statusOf(report, mode), command: '', ...progress.at(-1) }, heldAt);
    this.reporter.evidence(heldAt, judgeStateReport(report, mode));
  }

  /** Text does not say which plan is running, so it is evidence only about halts. */
  private readText(text: string, sentAt: number): void {
    if (/^Aborted\b/.test(text)) {
      this.reporter.evidence(sentAt, ({ type }) =>
        type === 'abort' ? { stage: 'done', reason: 'The vehicle answered "Aborted."' } : undefined,
      );
    }
    // It has no date, and the vehicle's may not be ours.
    const report = parseTextReport(text, sentAt + this.state.clock.skew, this.near);
    if (!report) return;
    const { time, position, fuel, mode, prefix } = report;
    const heldAt = this.date(time, sentAt);
    if (position) this.locate({ time, ...position, depth: 0 }, heldAt);
    this.reporter.status({ mode, battery: fuel, error: mode && mode !== 'error' ? '' : undefined }, heldAt);
    this.reporter.evidence(heldAt, (command) => {
      // The report of an abort is written as it happens, while the plan is still running.
      if (command.type === 'abort' && prefix === 'A')
        return { stage: 'acknowledged', reason: 'The vehicle reports an abort.' };
      return isHalt(command) && ['idle', 'error', 'booting', 'executing'].includes(mode ?? '')
        ? judgeHalt(mode === 'executing')
        : undefined;
    });
  }

  private readDigest(body: Uint8Array, sentAt: number): string {
    const platform = this.state.name;
    const name = `${DIGEST}/${fingerprint(body.join())}`;
    const items = decodeDigest(body, quantityInDigest).map((reading, k) => ({
      ...reading,
      id: `${platform}/${name}/${k}`,
      platform,
    }));
    if (items.length === 0) return 'Digest of 0 readings';
    const { time, lat, lon, depth } = items[items.length - 1];
    const heldAt = this.date(time, sentAt, Infinity);
    this.reporter.event(name, heldAt, {
      $case: 'readings',
      readings: Readings.create({ items, source: DIGEST }),
    });
    // Its times are too coarse for a track that the full data will join, so only the last counts as a fix.
    this.locate({ time, lat, lon, depth }, heldAt);
    return `Digest of ${items.length} readings`;
  }

  private locate(fix: Fix, heldAt: number): void {
    if ((fix.lat === 0 && fix.lon === 0) || !(Math.abs(fix.lat) <= 90 && Math.abs(fix.lon) <= 180)) return;
    this.telemetry.joiner.addFix(fix);
    this.reporter.fix(fix, heldAt);
  }
}

/** The last plan's id lingers on the vehicle, however many halts and refusals have followed it. */
function mayHaveRun(command: CommandRecord): boolean {
  return (
    !isHalt(command) && (isFromAgent(command) || command.stage === 'queued' || sendingsOf(command).length > 0)
  );
}
