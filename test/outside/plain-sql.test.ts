import { beforeAll, expect, it } from 'vitest';
import { Teardown } from '#runtime/service/teardown';
import { isOutage } from '#runtime/service/unavailable';
import { openDatabase } from '#services/control/store/database/database';
import { startDatabaseServer } from '#test/database';
import { afterFile } from '#test/processes';

let database;
beforeAll(async () => {
  const { url } = await startDatabaseServer();
  const teardown = new Teardown();
  afterFile(() => teardown.close());
  database = await openDatabase(url, teardown);
});

const add = (tx, name) => tx.$executeRaw`INSERT INTO campaigns (name) VALUES (${name})`;
const has = async (name) => (await database.campaign.count({ where: { name } })) === 1;
const circular = {};
circular.self = circular;

it.each([
  ['the server refuses a statement', (tx) => add(tx, 'half'), /duplicate key/],
  ['a query follows that', (tx) => add(tx, 'half').then(() => tx.$queryRaw`SELECT 1`), /duplicate key/],
  ['a value cannot be sent', (tx) => add(tx, circular), /circular/],
  ['the work throws', () => Promise.reject(new Error('No.')), /No\./],
])('commits nothing, and gives the first cause, when %s', async (_, fail, cause) => {
  await expect(database.plainly((tx) => add(tx, 'half').then(() => fail(tx)))).rejects.toThrow(cause);
  expect(await has('half')).toBe(false);
});

it('resolves only once its writes are committed, and keeps the plan of a small statement alone', async () => {
  const kept = await database.plainly(async (tx) => {
    await add(tx, 'whole');
    await tx.$executeRaw`SELECT pg_sleep(0.1), ${'x'.repeat(20_000)}::text`;
    const rows = await tx.$queryRaw`SELECT statement FROM pg_prepared_statements`;
    await tx.$executeRaw`SELECT pg_sleep(0.2)`;
    return rows.map(({ statement }) => statement).join();
  });
  expect(await has('whole')).toBe(true);
  expect(kept).toContain('INSERT INTO campaigns');
  expect(kept).not.toContain('pg_sleep(0.1)');
});

it('takes a lost connection for an outage, and goes on with another', async () => {
  const lost = database.plainly((tx) => tx.$executeRaw`SELECT pg_terminate_backend(pg_backend_pid())`);
  await expect(lost).rejects.toSatisfy(isOutage);
  await database.plainly((tx) => add(tx, 'after'));
  expect(await has('after')).toBe(true);
});
