import { DecodeError } from '#lib/core/bytes/byte-reader';
import { type CommandRecord, isHalt, sendingsOf } from '#lib/fleet/commanding/commands';
import type { LatLon } from '#lib/core/geo/point';
import { messageOf } from '#lib/core/input-error';
import { commandPayloads, deliveryDeadline, WITHDRAWAL } from './command-payloads.js';
import { ReportReader } from './report-reader.js';
import { encodePayload } from '#lib/protocols/iridium/sbd-payload';
import { SHORE } from '#lib/protocols/imc/constants';
import { LinkMessage } from '#proto/events';
import { hindranceOf } from '../imc/vehicle-status.js';
import { Interval } from '../interval.js';
import { type Carrier, type Link, type LinkContext, NotSent, type SatelliteMessage } from '../link.js';
import type { IridiumSettings } from './settings.js';

/** Seconds in which a message that was fetched just before a flush takes effect. */
const SETTLING = 10;
/** Seconds of silence after which a vehicle may have recovered unheard, so that a plan is worth trying. */
const STALE_MODE = 1800;

/** Its only copy has been seen to arrive. */
function wasFetched(command: CommandRecord): boolean {
  const isSeen = command.history.some(({ stage }) => ['acknowledged', 'executing', 'done'].includes(stage));
  return isSeen && sendingsOf(command).length === 1;
}

/** Iridium short-burst data. A command waits in a mailbox until the vehicle next looks. */
export class IridiumLink implements Link {
  readonly name: string;
  readonly imei: string;
  private readonly reader: ReportReader;
  /** Where the mailbox cannot be emptied, what waits there is live until it is fetched or has expired. */
  private readonly canFlush: boolean;
  private readonly withdrawals = new Interval(30);
  private flushed = { at: -Infinity, hasFailed: false };
  /** Sends go one after another, and a newer one cuts an older one short. */
  private queue: Promise<unknown> = Promise.resolve();
  private generation = 0;

  constructor(
    private readonly context: LinkContext,
    private readonly settings: IridiumSettings,
    /** Why there is none, if there is none. */
    private readonly carrier: Carrier | string,
    near: LatLon,
  ) {
    this.name = context.name;
    this.imei = String(settings.imei);
    this.canFlush = !settings.provider.startsWith('cloudloop');
    this.reader = new ReportReader(context.state, context.reporter, settings.imcId, near);
    for (const message of context.state.messages) this.recall(message);
  }

  /** Fragments may have come before a restart. */
  recall({ link, outbound, payload }: LinkMessage): void {
    if (link === this.name && !outbound) this.reader.recall(payload);
  }

  /** Whatever it holds, the message is journalled as it came. */
  receive({ momsn, time, payload }: SatelliteMessage): void {
    const message = LinkMessage.create({ link: this.name, payload, metered: true });
    try {
      message.summary = this.reader.read(payload, time);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      Object.assign(message, { summary: `Cannot decode it: ${error.message}`, undecoded: true });
    }
    this.context.reporter.event(`mo/${momsn}/${time}`, time, { $case: 'message', message });
  }

  obstacle(command: CommandRecord, now: number): string | undefined {
    if (typeof this.carrier === 'string') return this.carrier;
    const { state, mode } = this.context;
    const hindrance = now - (state.lastContact ?? now) < STALE_MODE && hindranceOf(mode());
    if (hindrance && !isHalt(command)) return hindrance;
    const { dailyBytes, imcId } = this.settings;
    const size = commandPayloads(command, imcId, now).reduce((sum, payload) => sum + payload.length, 0);
    const isWithin = isHalt(command) || state.meteredBytes(now) + size <= dailyBytes;
    return isWithin ? undefined : `today's satellite allowance of ${dailyBytes} bytes is spent`;
  }

  send(command: CommandRecord, now: number): Promise<void> {
    // Only an abort may take a waiting abort's place.
    const flush = command.type === 'abort' || !this.context.state.aborted;
    return this.post(
      commandPayloads(command, this.settings.imcId, now, this.context.state.clock.skew),
      flush,
      `Command ${command.id}: ${command.type}`,
    );
  }

  deliverableUntil(command: CommandRecord, sentAt: number): number {
    const { at, hasFailed } = this.flushed;
    if (!this.canFlush && (isHalt(command) || wasFetched(command))) return sentAt;
    // A stray halt does no harm, so it does not hold other links up while the provider is down.
    if (isHalt(command) && hasFailed) return sentAt;
    return Math.min(deliveryDeadline(command, sentAt), at > sentAt ? at : Infinity) + SETTLING;
  }

  /** RockBLOCK flushes only along with a message, so a request for a position report carries the flush. */
  withdraw(now: number): void {
    if (!this.canFlush || !this.withdrawals.isDue(now)) return;
    const payload = encodePayload({
      kind: 'command',
      source: SHORE.src,
      destination: this.settings.imcId,
      text: WITHDRAWAL,
    });
    this.post([payload], true, 'Withdraws the waiting messages').then(
      () => (this.flushed = { at: this.context.now(), hasFailed: false }),
      () => (this.flushed.hasFailed = true),
    );
  }

  tick(): void {
    const { carrier } = this;
    const canSend = typeof carrier !== 'string';
    this.context.reporter.link(
      canSend,
      canSend ? `Messages go by ${this.settings.provider}.` : `Receiving only: ${carrier}.`,
    );
  }

  close(): void {
    this.generation++;
  }

  private post(payloads: readonly Uint8Array[], flush: boolean, summary: string): Promise<void> {
    const { carrier, context } = this;
    const generation = ++this.generation;
    const posting = this.queue.then(async () => {
      for (const [k, payload] of payloads.entries()) {
        if (typeof carrier === 'string') throw new NotSent(carrier);
        // Without all of its fragments a plan cannot start, so only the last one's fate is ever in doubt.
        if (k > 0 && generation !== this.generation) throw new NotSent('a later message took its place.');
        await carrier(this.imei, payload, flush && k === 0 && this.canFlush).catch((error: unknown) => {
          throw k < payloads.length - 1 ? new NotSent(messageOf(error)) : error;
        });
        const part = payloads.length > 1 ? ` (${k + 1} of ${payloads.length})` : '';
        const message = LinkMessage.create({
          link: this.name,
          payload,
          outbound: true,
          metered: true,
          summary: summary + part,
        });
        context.reporter.event(undefined, context.now(), { $case: 'message', message });
      }
    });
    this.queue = posting.catch(() => undefined);
    return posting;
  }
}
