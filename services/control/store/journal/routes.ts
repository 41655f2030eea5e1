import { z } from 'zod';
import { pageOf } from '#lib/api/views';
import { NotFound } from '#lib/core/refusals';
import { Event } from '#proto/events';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { readEvents } from './event-store.js';

const tags = ['journal'];
const config = { role: 'admin', heavy: 'always' } as const;
/** A page ends early once it has this many bytes of events. */
const PAGE_BYTES = 8 * 1024 * 1024;

const entry = z.object({
  seq: z.number(),
  kind: z.string(),
  event: z.string().describe('A halocline.v1.Event, in base64'),
});

export function journalRoutes(api: Api, { journal, database }: Services): void {
  api.get(
    '/campaigns/:campaign/journal',
    {
      config,
      schema: {
        tags,
        summary: 'List the events as they are stored',
        params: inCampaign,
        querystring: pageQuery({}),
        response: { 200: pageOf(entry) },
      },
    },
    async ({ params: { campaign }, query: { cursor = 0, limit } }) => {
      await journal.read(campaign, () => undefined);
      const entries: z.output<typeof entry>[] = [];
      let [bytes, count] = [0, limit];
      for await (const event of readEvents(database, campaign, cursor)) {
        const kind = event.body?.$case ?? 'unknown';
        // Even the hash of a vehicle's token stays on the server.
        const encoded = Event.encode(kind === 'token' ? { ...event, body: undefined } : event).finish();
        if (entries.push({ seq: event.seq, kind, event: Buffer.from(encoded).toString('base64') }) > count)
          break;
        if ((bytes += encoded.length) > PAGE_BYTES) count = entries.length;
      }
      return toPage(
        entries,
        count,
        ({ seq }) => seq,
        (row) => row,
      );
    },
  );

  api.get(
    '/journal-files/:sha256',
    {
      config,
      schema: {
        tags,
        summary: 'Get a file that a definition names',
        params: z.object({ sha256: z.hash('sha256') }),
        response: { 200: z.object({ content: z.string().describe('In base64') }) },
      },
    },
    async ({ params: { sha256 } }) => {
      const file = await database.file.findUnique({ where: { sha256 } });
      if (!file) throw new NotFound(`No file has the hash ${sha256}.`);
      return { content: Buffer.from(file.content).toString('base64') };
    },
  );
}
