import { randomUUID } from 'node:crypto';
import { entryView } from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { newEvent } from '#lib/fleet/events';
import { findMember } from '#lib/fleet/find';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import { Event } from '#proto/events';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { isAction, toEntryView } from './entries.js';
import { findEvents } from '#services/control/store/journal/event-store';

const tags = ['logbook'];
const LOGBOOK = '/campaigns/:campaign/logbook';
const listing = {
  tags,
  params: inCampaign,
  querystring: pageQuery({}),
  response: { 200: pageOf(entryView) },
};

interface Row {
  seq: bigint;
  event: Uint8Array;
}

export function logbookRoutes(api: Api, { journal, database }: Services): void {
  api.get(
    LOGBOOK,
    { schema: { ...listing, summary: 'List the logbook, oldest first' } },
    async ({ params: { campaign }, query: { cursor = 0, limit } }) => {
      await journal.read(campaign, () => undefined);
      const rows = await database.$queryRaw<Row[]>`
        SELECT seq, event FROM journal WHERE campaign = ${campaign} AND kind = 'log' AND seq > ${cursor}
        ORDER BY seq LIMIT ${limit + 1}`;
      return toPage(
        rows,
        limit,
        ({ seq }) => seq,
        ({ event }) => toEntryView(Event.decode(event)),
      );
    },
  );

  api.post(
    LOGBOOK,
    {
      schema: {
        tags,
        summary: 'Write in the logbook. An entry is never changed or removed',
        params: inCampaign,
        body: strictObject({
          id: name.optional().describe('A repeat is stored once'),
          text: text(10_000).regex(/\S/, 'must not be blank.'),
          vehicle: name.optional(),
        }),
        response: { 201: entryView },
      },
    },
    async ({ params: { campaign }, body, actor }, reply) => {
      const id = `log/${body.id ?? randomUUID()}`;
      const event = await journal.write(campaign, async (ledger, tx) => {
        const earlier = (await findEvents(tx, campaign, { id })).at(0);
        if (earlier) return earlier;
        const vehicle = body.vehicle === undefined ? '' : findMember(ledger.fleet, body.vehicle).vehicle.name;
        ledger.append(
          newEvent({ campaign, vehicle, actor }, id, ledger.now, { $case: 'log', log: { text: body.text } }),
        );
        return ledger.events[0];
      });
      return reply.code(201).send(toEntryView(event));
    },
  );

  api.get(
    '/campaigns/:campaign/actions',
    { schema: { ...listing, summary: 'Who did what, newest first. A page may be short, or empty' } },
    async ({ params: { campaign }, query: { cursor = Number.MAX_SAFE_INTEGER, limit } }) => {
      await journal.read(campaign, () => undefined);
      const rows = await database.$queryRaw<Row[]>`
        (SELECT seq, event FROM journal
          WHERE campaign = ${campaign} AND id LIKE 'control/%' AND kind <> 'revisions' AND seq < ${cursor}
          ORDER BY seq DESC LIMIT ${limit + 1})
        UNION ALL
        (SELECT seq, event FROM journal WHERE campaign = ${campaign} AND kind = 'alarm' AND seq < ${cursor}
          ORDER BY seq DESC LIMIT ${limit + 1})
        ORDER BY seq DESC LIMIT ${limit + 1}`;
      const page = toPage(
        rows,
        limit,
        ({ seq }) => seq,
        ({ event }) => Event.decode(event),
      );
      return { ...page, items: page.items.filter(isAction).map(toEntryView) };
    },
  );
}
