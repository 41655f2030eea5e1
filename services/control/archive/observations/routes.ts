import { z } from 'zod';
import { MAX_IMPORT_BATCH } from '#lib/api/import-view';
import { observationsSchema } from '#lib/api/observation-schema';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { storeFew, storeMany } from './store-posted.js';

const MAX_ITEMS = 50_000;
const tags = ['observations'];

export function observationRoutes(api: Api, services: Services): void {
  api.post(
    '/campaigns/:campaign/observations',
    {
      schema: {
        tags,
        summary: 'Add observations, all or none. The answer comes once they are in the journal',
        params: inCampaign,
        body: observationsSchema(MAX_ITEMS),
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
    async ({ params: { campaign }, body: { items }, actor }) => {
      const { stored, reused } = await (items.length > MAX_IMPORT_BATCH ? storeMany : storeFew)(
        services,
        campaign,
        items,
        actor,
      );
      return { stored, duplicates: items.length - stored, ...(reused > 0 && { reused }) };
    },
  );
}
