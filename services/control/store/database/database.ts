import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { InputError, messageOf } from '#lib/core/input-error';
import { withoutCredentials } from '#runtime/service/environment';
import type { Teardown } from '#runtime/service/teardown';
import { packRows } from '#services/control/archive/blocks/pack-rows';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { type PlainTransaction, transact } from './plain.js';
import { openSession, poolOf, type Session } from './session.js';

export type Database = PrismaClient & {
  /** A transaction of SQL alone, for what is done many times a second. */
  plainly<T>(work: (tx: PlainTransaction) => Promise<T>): Promise<T>;
};
export type Transaction = Prisma.TransactionClient;

/** One plain connection, for what Prisma cannot do. Its work belongs in a transaction, opened by `begin`. */
export type Client = pg.Client & { begin: () => Promise<unknown> };

function unusable(url: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `Cannot use the database at ${withoutCredentials(url)} (${messageOf(error)}). Check DATABASE_URL.`,
  );
}

async function connect(url: string): Promise<Session & { client: Client }> {
  const session = await openSession(url).catch((error: unknown) => Promise.reject(unusable(url, error)));
  const { client, begin } = session;
  return { ...session, client: Object.assign(client, { begin: () => client.query(begin) }) };
}

export async function connectClient(url: string): Promise<Client> {
  return (await connect(url)).client;
}

/** Brings the tables up to date first. `tell` hears how that is going, if it takes long. */
export async function openDatabase(
  url: string,
  teardown: Teardown,
  tell?: (message: string) => void,
): Promise<Database> {
  const { client, ...session } = await connect(url);
  await client
    .begin()
    .then(() => migrate(client))
    .then(() => client.query('COMMIT'))
    .then(() => packRows(client, tell))
    .catch((error: unknown) => Promise.reject(unusable(url, error)))
    .finally(() => client.end());
  return prismaOn(() => Promise.resolve(session), teardown);
}

/** For a database that has been opened already. It connects when it is first used. */
export function connectDatabase(url: string, teardown: Teardown): Database {
  return prismaOn(async () => {
    const { client, ...session } = await openSession(url);
    await client.end();
    return session;
  }, teardown);
}

function prismaOn(findSession: () => Promise<Session>, teardown: Teardown): Database {
  let opened: { pool: pg.Pool; begin: string } | undefined;
  const database = new PrismaClient({
    adapter: {
      provider: 'postgres',
      adapterName: '@prisma/adapter-pg',
      async connect() {
        const session = await findSession();
        opened = { pool: poolOf(session), begin: session.begin };
        return new PrismaPg(opened.pool, { schema: session.schema, disposeExternalPool: true }).connect();
      },
    },
  });
  teardown.add({ close: () => database.$disconnect() });
  const plainly: Database['plainly'] = async (work) => {
    if (!opened) return database.$connect().then(() => plainly(work));
    return transact(opened.pool, opened.begin, work);
  };
  return Object.assign(database, { plainly });
}
