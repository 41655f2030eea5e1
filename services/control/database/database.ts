import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { InputError, messageOf } from '#lib/input-error';
import { withoutCredentials } from '#runtime/environment';
import type { Teardown } from '#runtime/teardown';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';

export type Database = PrismaClient;
export type Transaction = Prisma.TransactionClient;

export async function openDatabase(url: string, teardown: Teardown): Promise<Database> {
  // Prisma reads and writes timestamps as UTC, whatever the server's own zone.
  const settings = {
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 5000,
    options: '-c TimeZone=UTC',
  };
  const client = new pg.Client(settings).on('error', () => undefined);
  try {
    await client.connect();
    await migrate(client);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot use the database at ${withoutCredentials(url)} (${messageOf(error)}). Check DATABASE_URL.`,
    );
  } finally {
    await client.end();
  }
  const database = new PrismaClient({ adapter: new PrismaPg(settings) });
  teardown.add({ close: () => database.$disconnect() });
  return database;
}
