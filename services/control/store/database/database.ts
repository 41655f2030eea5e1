import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { InputError, messageOf } from '#lib/core/input-error';
import { withoutCredentials } from '#runtime/service/environment';
import type { Teardown } from '#runtime/service/teardown';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';

export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

function settingsOf(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 5000,
    // Prisma reads and writes timestamps as UTC, and a backup's must read alike anywhere.
    options: '-c TimeZone=UTC -c DateStyle=ISO',
  };
}

function unusable(url: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `Cannot use the database at ${withoutCredentials(url)} (${messageOf(error)}). Check DATABASE_URL.`,
  );
}

/** One plain connection, for what Prisma cannot do. */
export async function connectClient(url: string): Promise<pg.Client> {
  try {
    // A lost connection also fails the query in hand, which is where it is reported.
    const client = new pg.Client(settingsOf(url)).on('error', () => undefined);
    await client.connect();
    return client;
  } catch (error) {
    throw unusable(url, error);
  }
}

export async function openDatabase(url: string, teardown: Teardown): Promise<Database> {
  const client = await connectClient(url);
  await migrate(client)
    .catch((error: unknown) => Promise.reject(unusable(url, error)))
    .finally(() => client.end());
  return connectDatabase(url, teardown);
}

/** For a database that has been opened already. It connects when it is first used. */
export function connectDatabase(url: string, teardown: Teardown): Database {
  const database = new PrismaClient({ adapter: new PrismaPg(settingsOf(url)) });
  teardown.add({ close: () => database.$disconnect() });
  return database;
}
