import { auditView } from '#lib/api/people';
import { pageOf } from '#lib/api/views';
import type { Api, Services } from '../http/api.js';
import { pageQuery, toPage } from '../http/paging.js';
import { pilotRoutes } from './pilot-routes.js';
import { sessionRoutes } from './session-routes.js';
import { tokenRoutes } from './token-routes.js';
import { userRoutes } from './user-routes.js';

export function accessRoutes(api: Api, services: Services): void {
  for (const routes of [sessionRoutes, userRoutes, tokenRoutes, pilotRoutes]) routes(api, services);

  api.get(
    '/audit',
    {
      config: { role: 'admin' },
      schema: {
        tags: ['people'],
        summary: 'List what people did outside any campaign, oldest first',
        querystring: pageQuery({}),
        response: { 200: pageOf(auditView) },
      },
    },
    async ({ query: { cursor = 0, limit } }) =>
      toPage(
        await services.database.auditEntry.findMany({
          where: { id: { gt: cursor } },
          orderBy: { id: 'asc' },
          take: limit + 1,
        }),
        limit,
        ({ id }) => id,
        ({ time, actor, action }) => ({ time: time.toISOString(), actor, action }),
      ),
  );
}
