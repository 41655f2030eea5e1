import { z } from 'zod';
import { accountView } from '#lib/api/people';
import { ROLES } from '#lib/api/roles';
import { pageOf } from '#lib/api/views';
import { NotFound } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import { newSecret, sha256 } from '#runtime/system/secrets';
import type { Api, Services } from '../http/api.js';
import { byName, pageByName } from '../http/paging-by-name.js';
import { changeAccounts, relieve, requireFreeName, toAccountView } from './accounts.js';
import { audit } from './audit.js';

const tags = ['people'];
const config = { role: 'admin' } as const;

export function tokenRoutes(api: Api, services: Services): void {
  const { database } = services;

  api.get(
    '/tokens',
    {
      config,
      schema: {
        tags,
        summary: 'List API tokens',
        querystring: byName,
        response: { 200: pageOf(accountView) },
      },
    },
    ({ query }) => pageByName(query, (page) => database.token.findMany(page), toAccountView),
  );

  api.post(
    '/tokens',
    {
      config,
      schema: {
        tags,
        summary: 'Make an API token, which is shown only this once',
        body: strictObject({ name, role: z.enum(ROLES) }),
        response: { 201: accountView.extend({ token: z.string() }) },
      },
    },
    async ({ body, actor }, reply) => {
      const token = newSecret();
      const row = await changeAccounts(database, async (tx) => {
        await requireFreeName(tx, body.name);
        await audit(tx, actor, `Made the token ${body.name} as ${body.role}.`);
        return tx.token.create({ data: { ...body, sha256: sha256(token) } });
      });
      return reply.code(201).send({ ...toAccountView(row), token });
    },
  );

  api.delete(
    '/tokens/:name',
    { config, schema: { tags, summary: 'Revoke an API token', params: z.object({ name: text(64) }) } },
    async ({ params: where, actor }, reply) => {
      await changeAccounts(database, async (tx) => {
        if ((await tx.token.deleteMany({ where })).count === 0)
          throw new NotFound(`There is no token "${where.name}".`);
        await audit(tx, actor, `Revoked the token ${where.name}.`);
      });
      await relieve(services, where.name, actor);
      return reply.code(204).send();
    },
  );
}
