import { z } from 'zod';
import { pageOf } from '#lib/api/views';
import { Conflict, NotFound } from '#lib/core/refusals';
import { messageOf } from '#lib/core/input-error';
import { Event } from '#proto/events';
import { audit } from '#services/control/web/access/audit';
import type { Api, Services } from '#services/control/web/http/api';
import { pageQuery, toPage } from '#services/control/web/http/paging';
import { Intake } from './intake.js';

const tags = ['operations'];
const config = { role: 'admin' } as const;
const params = z.object({ number: z.coerce.number().int().min(1) });

const setAsideView = z.object({
  number: z.number(),
  time: z.string().meta({ format: 'date-time' }),
  reason: z.string(),
  campaign: z.string(),
  vehicle: z.string(),
  id: z.string(),
  kind: z.string(),
  event: z.string().describe('A halocline.v1.Event, in base64'),
});

export function setAsideRoutes(api: Api, services: Services): void {
  const { database } = services;
  const intake = new Intake(services);

  api.get(
    '/set-aside',
    {
      config,
      schema: {
        tags,
        summary: 'List the submitted events that the journal would not take',
        querystring: pageQuery({}),
        response: { 200: pageOf(setAsideView) },
      },
    },
    async ({ query: { cursor = 0, limit } }) =>
      toPage(
        await database.setAside.findMany({
          where: { number: { gt: cursor } },
          orderBy: { number: 'asc' },
          take: limit + 1,
        }),
        limit,
        ({ number }) => number,
        ({ number, time, reason, event }) => {
          const { campaign, vehicle, id, body } = Event.decode(event);
          const source = { campaign, vehicle, id, kind: body?.$case ?? 'unknown' };
          return {
            number: Number(number),
            time: time.toISOString(),
            reason,
            ...source,
            event: Buffer.from(event).toString('base64'),
          };
        },
      ),
  );

  const find = async (number: number): Promise<Event> => {
    const row = await database.setAside.findUnique({ where: { number } });
    if (!row) throw new NotFound(`No event is set aside under the number ${number}.`);
    return Event.decode(row.event);
  };

  api.post(
    '/set-aside/:number/retry',
    { config, schema: { tags, summary: 'Offer an event to the journal again', params } },
    async ({ params: where, actor }, reply) => {
      await intake.store([await find(where.number)]).catch((error: unknown) => {
        throw new Conflict(`The journal still does not take it: ${messageOf(error)}`);
      });
      await database.setAside.deleteMany({ where });
      await audit(database, actor, `Journalled the set-aside event ${where.number}.`);
      return reply.code(204).send();
    },
  );

  api.delete(
    '/set-aside/:number',
    { config, schema: { tags, summary: 'Discard an event for good', params } },
    async ({ params: where, actor }, reply) => {
      await find(where.number);
      await database.setAside.deleteMany({ where });
      await audit(database, actor, `Discarded the set-aside event ${where.number}.`);
      return reply.code(204).send();
    },
  );
}
