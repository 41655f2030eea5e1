import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { NotFound } from '#lib/core/refusals';
import { messageOf } from '#lib/core/input-error';
import { ONBOARD } from '#lib/fleet/commanding/commands';
import { trueFixes } from '#lib/fleet/events';
import { Event } from '#proto/events';
import { now } from '#runtime/service/clock';
import { metrics } from '#runtime/service/metrics';
import { sha256 } from '#runtime/system/secrets';
import { Trouble } from '#runtime/service/trouble';
import { isOutage, Unavailable } from '#runtime/service/unavailable';
import { precheck } from '#services/control/operations/commanding/precheck';
import type { Services } from '#services/control/web/http/api';
import { unfenced } from '../leases/lease-store.js';
import { admit } from './ingest.js';

/** Readings and events in one transaction, during which a command waits for the campaign's lock. */
const MAX_ITEMS = 2000;
/** So that one waits for the disk while another is worked on, with connections to spare for users. */
const CAMPAIGNS_AT_ONCE = 3;
/** An event that fails alone this often, while the database takes other writes, is set aside. */
const ATTEMPTS = 3;

/** Takes submitted events into their journals, whether they came by the bus or by gRPC. */
export class Intake {
  private readonly trouble: Trouble;

  constructor(
    private readonly services: Pick<Services, 'database' | 'journal' | 'bus' | 'log' | 'chartroom'>,
  ) {
    this.trouble = new Trouble(services.log, 'Cannot write to the journal');
  }

  /** Resolves once every event is settled: stored, known already, fenced off, or set aside. */
  async take(events: readonly Event[]): Promise<void> {
    try {
      const campaigns = new Set(events.map((event) => event.campaign));
      const limit = pLimit(CAMPAIGNS_AT_ONCE);
      const settleAll = async (name: string): Promise<void> => {
        for (const part of inParts(events.filter((event) => event.campaign === name)))
          await this.settle(part);
      };
      await Promise.all(Array.from(campaigns, (name) => limit(settleAll, name))).finally(() =>
        limit.clearQueue(),
      );
      this.trouble.clear();
    } catch (error) {
      this.trouble.report(messageOf(error));
      throw error;
    }
  }

  /** Events of one campaign, all or none. */
  async store(events: readonly Event[]): Promise<void> {
    const proposals = events.flatMap(({ vehicle, actor, body }) =>
      body?.$case === 'command' && body.command.decision && actor !== ONBOARD
        ? { ...body.command, vehicle }
        : [],
    );
    const prechecks =
      proposals.length > 0 ? await precheck(this.services, events[0].campaign, () => proposals) : undefined;
    await this.services.journal.writePlainly(
      events[0].campaign,
      async (ledger, tx) => admit(ledger, tx, await unfenced(tx, events)),
      { settles: events.map(({ id }) => id), prechecks },
    );
  }

  /** Halves a batch that fails, until the event at fault is alone. */
  private async settle(events: readonly Event[], attempt = 1): Promise<void> {
    try {
      await this.store(events);
      metrics.ingest.observe(Math.max(0, now() - events[0].receivedAt));
    } catch (error) {
      if (isOutage(error) || error instanceof Unavailable) throw error;
      if (error instanceof NotFound) return this.setAside(events, error);
      // If even an empty write fails, the events are not to blame.
      await this.services.journal.write(events[0].campaign, () => undefined);
      if (events.length > 1) {
        await this.settle(events.slice(0, events.length >> 1));
        await this.settle(events.slice(events.length >> 1));
      } else if (attempt < ATTEMPTS) await sleep(100).then(() => this.settle(events, attempt + 1));
      else await this.setAside(events, error);
    }
  }

  private async setAside(events: readonly Event[], error: unknown): Promise<void> {
    const { database, bus, log } = this.services;
    const [{ campaign, id }] = events;
    const reason = messageOf(error)
      .replace(/[\s\0]+/g, ' ')
      .trim()
      .slice(0, 1000);
    const data = events.map((event) => ({
      sha256: sha256(`${campaign}/${event.id}`),
      reason,
      event: Event.encode(event).finish(),
    }));
    const { count } = await database.setAside.createMany({ data, skipDuplicates: true });
    metrics.setAside.inc(count);
    if (count > 0)
      log.error(
        { campaign, event: id },
        `Set aside ${count} of the events for ${campaign}: see /api/v1/set-aside. ${reason}`,
      );
    bus.announce({ campaign, head: 0, events: [], settled: events.map((event) => event.id) });
  }
}

function* inParts(events: readonly Event[]): Generator<Event[]> {
  let [part, items]: [Event[], number] = [[], 0];
  for (const event of events) {
    part.push(event);
    const { body } = event;
    items += 1 + (body?.$case === 'readings' ? body.readings.items.length : trueFixes(event).length);
    if (items < MAX_ITEMS) continue;
    yield part;
    [part, items] = [[], 0];
  }
  if (part.length > 0) yield part;
}
