import type { User } from '#services/control/store/database/generated/client';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { person, sessionView } from '#lib/api/people';
import { Conflict, Forbidden } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import { text } from '#lib/core/schema/values';
import { bearerToken, sendProblem } from '#runtime/network/http-problems';
import { RateLimit } from '#runtime/network/rate-limit';
import { newSecret, sha256 } from '#runtime/system/secrets';
import type { Api, Services } from '../http/api.js';
import { toAccountView } from './accounts.js';
import { audit } from './audit.js';
import { hashPassword, isPassword, newPassword } from './passwords.js';

const tags = ['people'];
const SESSION_MILLISECONDS = 7 * 86_400_000;

export function sessionRoutes(api: Api, { database, log }: Services): void {
  // Both go by address, so that nobody can lock a pilot out from elsewhere.
  const byName = new RateLimit(5, 60, 'Too many wrong passwords for this name.');
  const byAddress = new RateLimit(30, 60, 'Too many wrong passwords from this address.');

  async function verify(name: string, password: string, address: string): Promise<User | undefined> {
    const key = `${address}/${name.toLowerCase()}`;
    await byName.spend(key);
    await byAddress.spend(address);
    // A phone's keyboard puts a capital on a name.
    const [{ name: stored } = { name }] = await database.$queryRaw<{ name: string }[]>`
      SELECT name FROM users WHERE lower(name) = lower(${name})`;
    const user = (await database.user.findUnique({ where: { name: stored } })) ?? undefined;
    if (!(await isPassword(password, user?.password))) {
      // An unknown name may be a password typed into the wrong box.
      log.warn(`A wrong password for ${user?.name ?? 'an unknown name'} came from ${address}.`);
      return undefined;
    }
    await Promise.all([byName.refund(key), byAddress.refund(address)]);
    return user;
  }

  api.post(
    '/session',
    {
      config: { role: 'anyone' },
      bodyLimit: 16_384,
      schema: {
        tags,
        summary: 'Sign in',
        body: strictObject({ name: text(200), password: text(1000) }),
        response: { 200: sessionView },
      },
    },
    async ({ body, ip }, reply) => {
      const user = await verify(body.name.trim(), body.password, ip);
      if (!user) return sendProblem(reply, 401, 'The name or the password is wrong.');
      const token = newSecret();
      const expiresAt = new Date(Date.now() + SESSION_MILLISECONDS);
      await database.session.deleteMany({ where: { expiresAt: { lt: new Date() } } });
      await database.session.create({ data: { sha256: sha256(token), userName: user.name, expiresAt } });
      await audit(database, user.name, `Signed in from ${ip}.`);
      return { token, user: toAccountView(user) };
    },
  );

  api.get(
    '/session',
    { schema: { tags, summary: 'Say whose token this is', response: { 200: z.object({ user: person }) } } },
    ({ actor, role }) => ({ user: { name: actor, role } }),
  );

  api.delete(
    '/session',
    { config: { role: 'viewer' }, schema: { tags, summary: 'Sign out. An API token stays valid' } },
    async (request, reply) => {
      const { count } = await database.session.deleteMany({ where: { sha256: sessionOf(request) } });
      if (count > 0) await audit(database, request.actor, 'Signed out.');
      return reply.code(204).send();
    },
  );

  api.put(
    '/session/password',
    {
      config: { role: 'viewer' },
      schema: {
        tags,
        summary: 'Change your own password, and end your other sessions',
        body: strictObject({ current: text(1000), password: newPassword }),
      },
    },
    async (request, reply) => {
      const { actor, body, ip } = request;
      if ((await database.session.count({ where: { sha256: sessionOf(request) } })) === 0)
        throw new Conflict(`"${actor}" is a token, which has no password.`);
      if (!(await verify(actor, body.current, ip))) throw new Forbidden('The current password is wrong.');
      const password = await hashPassword(body.password);
      await database.$transaction(async (tx) => {
        await tx.user.update({ where: { name: actor }, data: { password } });
        await tx.session.deleteMany({ where: { userName: actor, sha256: { not: sessionOf(request) } } });
        await audit(tx, actor, 'Changed their password.');
      });
      return reply.code(204).send();
    },
  );
}

function sessionOf({ headers }: FastifyRequest): string {
  return sha256(bearerToken(headers.authorization) ?? '');
}
