import { execFileSync } from 'node:child_process';
import { chmodSync, chownSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { freePort } from '#runtime/system/ports';
import { startEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { Teardown } from '#runtime/service/teardown';
import { BackupFile } from '#services/control/store/backup/backup-file';
import { restoreBackup } from '#services/control/store/backup/restore-backup';
import { writeBackup } from '#services/control/store/backup/write-backup';
import { connectClient, openDatabase } from '#services/control/store/database/database';
import { at, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { startDatabase } from '#test/database';
import { describeWith } from '#test/describe-with';
import { DATABASE_USER, program } from '#test/needs';
import { launch, scratch } from '#test/processes';
import { quietLog } from '#test/quiet-log';

const server = await startDatabase();
const TIME = '2026-01-15T12:00:00.250Z';

async function sql(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** With every default that could mislead us. */
async function awkwardDatabase(name, ...more) {
  await sql(server.url, `CREATE DATABASE ${name}`);
  const defaults = [
    ...["timezone = 'Europe/Oslo'", "datestyle = 'German, DMY'", 'extra_float_digits = -3'],
    ...["bytea_output = 'escape'", "default_transaction_isolation = 'serializable'", ...more],
  ];
  const url = server.url.replace(/postgres$/, name);
  await sql(
    url,
    `CREATE SCHEMA "Ocean data"; ${defaults.map((each) => `ALTER DATABASE ${name} SET ${each}`).join(';')}`,
  );
  return url;
}

async function withClient(url, work) {
  const client = await connectClient(url);
  return work(client).finally(() => client.end());
}

/** Runs control on it, and gives the tables' schema. */
async function expectToWork(url) {
  const { api, services } = await inProcess(fjord(), { databaseUrl: url });
  const item = (k) => ({
    id: `r${k}`,
    platform: 'p',
    time: TIME,
    ...at(101, 103),
    depth: 1,
    values: { salinity: 27.1 },
  });
  const posts = [0, 1, 2, 3].map((k) => api.post('campaigns/fjord/observations', { items: [item(k)] }));
  for (const { status } of await Promise.all(posts)) expect(status).toBeLessThan(300);
  expect((await api.list('campaigns/fjord/observations')).find(({ id }) => id === 'r0')).toMatchObject(
    item(0),
  );

  const { database } = services;
  const fix = { campaign: 'fjord', vehicle: 'v', time: new Date(TIME), ...at(7, 9), depth: 0 };
  await database.fix.create({ data: fix });
  expect(await database.$transaction((tx) => tx.fix.findFirst())).toMatchObject(fix);
  await expect(database.fix.create({ data: fix })).rejects.toThrow(/Unique constraint/);
  const [stored] =
    await database.$queryRaw`SELECT date_part('epoch', time) AS seconds, current_schema()::text AS schema FROM fixes`;
  expect(stored.seconds).toBe(Date.parse(TIME) / 1000);

  const file = join(scratch(), 'all.backup');
  await withClient(url, (client) => writeBackup(client, file));
  expect(gunzipSync(readFileSync(file)).toString()).toContain(`2026-01-15 12:00:00.25+00\t${fix.lat}\t`);
  return { schema: stored.schema, file };
}

it("times and tables are right whatever the server's defaults and the URL's options", async () => {
  const options = encodeURIComponent(
    '-c statement_timeout=60000 -c TimeZone=Asia/Tokyo -c search_path="Ocean\\ data"',
  );
  const url = `${await awkwardDatabase('direct')}?options=${options}`;
  expect((await expectToWork(url)).schema).toBe('Ocean data');
  const shown = await withClient(url, (client) =>
    client.begin().then(() => client.query('SHOW statement_timeout')),
  );
  expect(shown.rows).toEqual([{ statement_timeout: '1min' }]);
  await expect(connectClient(`${server.url}?options=--search-path=absent`)).rejects.toThrow(
    /absent, names no schema/,
  );
});

describeWith('pgbouncer', 'through PgBouncer, which lends a connection for one transaction', () => {
  it('control runs, backs up and restores, and leaves no setting behind', async () => {
    await awkwardDatabase('pooled', 'search_path = "Ocean data"');
    await awkwardDatabase('restored');
    const [folder, port, direct] = [scratch(), await freePort(), new URL(server.url)];
    writeFileSync(join(folder, 'users'), `"halocline" "${direct.password}"\n`);
    const settings = [
      ...['[databases]', `* = host=127.0.0.1 port=${direct.port}`, '[pgbouncer]', 'listen_addr = 127.0.0.1'],
      ...[`listen_port = ${port}`, 'unix_socket_dir =', 'auth_type = scram-sha-256', 'auth_file = users'],
      ...['pool_mode = transaction', 'default_pool_size = 3', 'server_round_robin = 1'],
    ];
    writeFileSync(join(folder, 'pgbouncer.ini'), settings.join('\n'));
    if (DATABASE_USER.uid)
      for (const name of ['', 'users', 'pgbouncer.ini']) chownSync(join(folder, name), DATABASE_USER.uid, 0);
    const pooler = launch(program('pgbouncer'), ['pgbouncer.ini'], { ...DATABASE_USER, cwd: folder });
    await pooler.prints(/process up/);
    const through = (name) => `postgresql://halocline:${direct.password}@127.0.0.1:${port}/${name}`;
    const { schema, file } = await expectToWork(through('pooled'));
    expect(schema).toBe('Ocean data');

    const backup = new BackupFile(file);
    const header = await backup.header();
    await withClient(
      `${through('restored')}?options=${encodeURIComponent('-csearch_path="Ocean\\ data"')}`,
      (client) => restoreBackup(client, backup, header),
    );
    const left = `SELECT sum(count)::int AS count, current_setting('timezone') AS zone, current_schema() FROM "Ocean data".reading_blocks`;
    expect(await sql(through('restored'), left)).toEqual([
      { count: 4, zone: 'Europe/Oslo', current_schema: 'public' },
    ]);
  });
});

describeWith('openssl', 'sslmode', () => {
  const outcome = (query, host = '127.0.0.1') =>
    withClient(`${server.url.replace('127.0.0.1', host)}?${query}`, (client) =>
      client.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()'),
    ).then(
      ({ rows }) => (rows[0].ssl ? 'encrypted' : 'plain'),
      ({ message }) => message,
    );
  const cluster = join(server.folder, 'postgres');
  const [own, other] = [join(cluster, 'server'), join(scratch(), 'other')];
  beforeAll(() => {
    for (const name of [own, other]) {
      const kind = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost'.split(' ');
      const files = ['-out', `${name}.crt`, '-keyout', `${name}.key`];
      execFileSync(program('openssl'), ['req', '-x509', ...kind, ...files], { stdio: 'ignore' });
    }
    for (const file of [`${own}.crt`, `${own}.key`])
      chownSync(file, statSync(cluster).uid, statSync(cluster).gid);
    chmodSync(`${own}.key`, 0o600);
    vi.stubEnv('HOME', scratch());
    return () => vi.unstubAllEnvs();
  });

  it('means what it does in libpq', async () => {
    expect(await outcome('sslmode=prefer')).toBe('plain');
    expect(await outcome('sslmode=require')).toMatch(/does not support SSL/);
    expect(await outcome('sslmode=strict')).toMatch(/sslmode must be disable, allow/);
    await sql(server.url, 'ALTER SYSTEM SET ssl = on');
    await sql(server.url, 'SELECT pg_reload_conf()');
    await expect.poll(() => outcome('sslmode=require')).toBe('encrypted');
    for (const [query, expected, host] of [
      ['', /^plain/],
      ['sslmode=disable', /^plain/],
      ['sslmode=prefer', /^encrypted/],
      [`sslmode=require&sslrootcert=${own}.crt`, /^encrypted/],
      [`sslmode=require&sslrootcert=${other}.crt`, /self-signed/],
      [`sslmode=verify-ca&sslrootcert=${own}.crt`, /^encrypted/],
      [`sslmode=verify-full&sslrootcert=${own}.crt`, /does not match/],
      [`sslmode=verify-full&sslrootcert=${own}.crt`, /^encrypted/, 'localhost'],
      ['sslmode=verify-full', /self-signed/, 'localhost'],
      ['sslrootcert=system', /self-signed/, 'localhost'],
      ['ssl=true', /self-signed/, 'localhost'],
    ])
      expect(await outcome(query, host), query).toMatch(expected);

    writeFileSync(join(cluster, 'pg_hba.conf'), 'hostssl all all 127.0.0.1/32 scram-sha-256\n');
    await sql(server.url, 'SELECT pg_reload_conf()');
    await expect.poll(() => outcome('sslmode=allow')).toBe('encrypted');
  });
});

describeWith('postgresql=18', 'an installed PostgreSQL and the one from npm', () => {
  const builds = [program('postgresql=18'), 'bundled'];
  it.each([[builds], [builds.toReversed()]])("open each other's data: %j", async (order) => {
    onTestFinished(() => vi.unstubAllEnvs());
    const folder = scratch();
    const seen = [];
    for (const [k, build] of [...order, order[0]].entries()) {
      vi.stubEnv('HALOCLINE_POSTGRES', build);
      const teardown = new Teardown();
      const { url } = teardown.add(await startEmbeddedPostgres(folder, quietLog));
      const database = await openDatabase(url, teardown);
      await database.campaign.createMany({ data: [{ name: 'c' }], skipDuplicates: true });
      // Long enough to be compressed.
      const entry = { campaign: 'c', seq: k, id: `${k}`, kind: 'log', time: TIME, receivedAt: TIME };
      await database.journalEntry.create({ data: { ...entry, event: Buffer.alloc(100_000, k + 1) } });
      const entries = await database.journalEntry.findMany({ orderBy: { seq: 'asc' } });
      const [{ bin }] = await database.$queryRaw`SELECT setting AS bin FROM pg_config WHERE name = 'BINDIR'`;
      seen.push([bin === builds[0], entries.map(({ event }) => event.at(-1))]);
      await teardown.close();
    }
    const isInstalledFirst = order[0] !== 'bundled';
    expect(seen).toEqual([
      [isInstalledFirst, [1]],
      [!isInstalledFirst, [1, 2]],
      [isInstalledFirst, [1, 2, 3]],
    ]);
  });
});

it('a HALOCLINE_POSTGRES that holds none is refused', async () => {
  vi.stubEnv('HALOCLINE_POSTGRES', scratch());
  onTestFinished(() => vi.unstubAllEnvs());
  await expect(startEmbeddedPostgres(scratch(), quietLog)).rejects.toThrow(/holds no PostgreSQL 18/);
});
