import { shipView, trailView } from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { now } from '#runtime/service/clock';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { toShipViews } from './ship-view.js';

const tags = ['vehicles'];

export function trailRoutes(api: Api, { journal }: Services): void {
  api.get(
    '/campaigns/:campaign/trails',
    {
      schema: {
        tags,
        summary: "Every platform's positions and readings, thinned for drawing",
        params: inCampaign,
        response: { 200: pageOf(trailView) },
      },
    },
    async ({ params: { campaign } }, reply) => {
      const items = await journal.read(campaign, ({ trails }) => trails.views());
      // To check 30,000 points of our own against the schema would take longer than to write them.
      return reply.serializer(JSON.stringify).type('application/json').send({ items, next: null });
    },
  );

  api.get(
    '/campaigns/:campaign/traffic',
    {
      schema: {
        tags,
        summary: 'The ships that AIS has heard in the last ten minutes',
        params: inCampaign,
        response: { 200: pageOf(shipView) },
      },
    },
    ({ params: { campaign } }) =>
      journal.read(campaign, ({ ships }) => ({ items: toShipViews(ships.values(), now()), next: null })),
  );
}
