import { z } from 'zod';
import { accountView } from '#lib/api/people';
import { ROLES } from '#lib/api/roles';
import { pageOf } from '#lib/api/views';
import { NotFound } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import type { Transaction } from '#services/control/store/database/database';
import type { Api, Services } from '../http/api.js';
import { byName, pageByName } from '../http/paging-by-name.js';
import { changeAccounts, relieve, requireFreeName, toAccountView } from './accounts.js';
import { audit } from './audit.js';
import { hashPassword, newPassword } from './passwords.js';

const tags = ['people'];
const config = { role: 'admin' } as const;
const params = z.object({ name });

export function userRoutes(api: Api, services: Services): void {
  const { database } = services;

  api.get(
    '/users',
    {
      // A pilot chooses from these whom to hand over to.
      config: { role: 'operator' },
      schema: { tags, summary: 'List users', querystring: byName, response: { 200: pageOf(accountView) } },
    },
    ({ query }) => pageByName(query, (page) => database.user.findMany(page), toAccountView),
  );

  api.post(
    '/users',
    {
      config,
      schema: {
        tags,
        summary: 'Add a user',
        body: strictObject({ name, role: z.enum(ROLES), password: newPassword }),
        response: { 201: accountView },
      },
    },
    async ({ body, actor }, reply) => {
      const data = { ...body, password: await hashPassword(body.password) };
      const user = await changeAccounts(database, async (tx) => {
        await requireFreeName(tx, body.name);
        await audit(tx, actor, `Added the user ${body.name} as ${body.role}.`);
        return tx.user.create({ data });
      });
      return reply.code(201).send(toAccountView(user));
    },
  );

  api.patch(
    '/users/:name',
    {
      config,
      schema: {
        tags,
        summary: "Change a user's role or password. A new password ends their sessions",
        params,
        body: strictObject({ role: z.enum(ROLES).optional(), password: newPassword.optional() }),
        response: { 200: accountView },
      },
    },
    async ({ params: where, body, actor }) => {
      const { role } = body;
      const password = body.password && (await hashPassword(body.password));
      const user = await changeAccounts(database, async (tx) => {
        await requireUser(tx, where.name);
        if (role) await audit(tx, actor, `Set the role of ${where.name} to ${role}.`);
        if (password) {
          await tx.session.deleteMany({ where: { userName: where.name } });
          await audit(tx, actor, `Set the password of ${where.name}.`);
        }
        return tx.user.update({ where, data: { role, password } });
      });
      if (role === 'viewer') await relieve(services, where.name, actor);
      return toAccountView(user);
    },
  );

  api.delete(
    '/users/:name',
    { config, schema: { tags, summary: 'Remove a user, and end their sessions', params } },
    async ({ params: where, actor }, reply) => {
      await changeAccounts(database, async (tx) => {
        await requireUser(tx, where.name);
        await tx.user.delete({ where });
        await audit(tx, actor, `Removed the user ${where.name}.`);
      });
      await relieve(services, where.name, actor);
      return reply.code(204).send();
    },
  );
}

async function requireUser(tx: Transaction, user: string): Promise<void> {
  if ((await tx.user.count({ where: { name: user } })) === 0)
    throw new NotFound(`There is no user "${user}".`);
}
