import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { observationSchema } from '#lib/api/observation-schema';
import { inBatches, newEvent } from '#lib/fleet/events';
import { strictObject } from '#lib/core/schema/strict-object';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { admit } from '#services/control/store/journal/ingest';

const MAX_ITEMS = 50_000;
const tags = ['observations'];

export function observationRoutes(api: Api, { journal }: Services): void {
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
            reused: z
              .number()
              .optional()
              .describe('How many of those differ from what is stored. They are only journalled'),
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
        const reused = ledger.events.flatMap(({ body: change }) =>
          change?.$case === 'reusedIds' ? change.reusedIds.items : [],
        ).length;
        return { stored, duplicates: body.items.length - stored, ...(reused > 0 && { reused }) };
      }),
  );
}
