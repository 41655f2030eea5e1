import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { observationView, pageOf } from '#lib/api/views';
import { observationSchema } from '#lib/api/observation-schema';
import { inBatches, newEvent } from '#lib/fleet/events';
import { flagsOf } from '#lib/quality/usable-values';
import { strictObject } from '#lib/schema/strict-object';
import { text } from '#lib/schema/values';
import type { Finding } from '#proto/events';
import type { Api, Services } from '../http/api.js';
import { inCampaign, pageQuery, toPage } from '../http/paging.js';
import { admit } from '../journal/ingest.js';

const MAX_ITEMS = 50_000;
const tags = ['observations'];

export function observationRoutes(api: Api, { journal, database }: Services): void {
  api.get(
    '/campaigns/:campaign/observations',
    {
      schema: {
        tags,
        summary: 'List observations in the order that they were stored',
        params: inCampaign,
        querystring: pageQuery({ platform: text(200).optional() }),
        response: { 200: pageOf(observationView) },
      },
    },
    async ({ params: { campaign }, query: { platform, cursor = 0, limit } }) => {
      await journal.read(campaign, () => undefined);
      const where = { campaign, platform, ordinal: { gt: cursor } };
      const rows = await database.observation.findMany({
        where,
        orderBy: { ordinal: 'asc' },
        take: limit + 1,
      });
      return toPage(
        rows,
        limit,
        (row) => row.ordinal,
        (row) => {
          const [values, findings] = [row.values as Record<string, number>, row.findings as Finding[] | null];
          const flags = flagsOf({ values, quality: findings ? { findings } : undefined });
          return { ...row, time: row.time.toISOString(), values, flags, findings: findings ?? [] };
        },
      );
    },
  );

  api.post(
    '/campaigns/:campaign/observations',
    {
      schema: {
        tags,
        summary: 'Add observations, all or none. The answer comes once they are in the journal',
        params: inCampaign,
        body: strictObject({ items: z.array(observationSchema).max(MAX_ITEMS) }),
        response: {
          200: z.object({
            stored: z.number(),
            duplicates: z.number().describe('Items whose id was already there'),
          }),
        },
      },
    },
    ({ params: { campaign }, body, actor }) =>
      journal.write(campaign, async (ledger, tx) => {
        const events = inBatches(body.items).map((items) =>
          newEvent(
            { campaign, vehicle: '', actor },
            `rest/${randomUUID()}`,
            ledger.now,
            { $case: 'readings', readings: { items, replaces: [], source: '' } },
            items[0].time,
          ),
        );
        const stored = await admit(ledger, tx, events);
        return { stored, duplicates: body.items.length - stored };
      }),
  );
}
