import { copyFileSync, cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import pg from 'pg';
import { describe, expect, it } from 'vitest';
import { Event } from '#proto/events';
import { findEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { client, finished, halocline, launch, scratch, up } from '#test/processes';
import { schemaBreaks } from './schema-breaks.js';
import { BASELINE, BUF, readSurface, ROOT, STORED } from './surface.js';
import { cliBreaks, openApiBreaks } from './surface-breaks.js';

const read = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const versions = readdirSync(STORED);
const opened = {};

/** Numbers may differ as far as two builds of the linear algebra do. */
function roughly(value) {
  if (typeof value === 'number') return expect.closeTo(value, 5);
  if (Array.isArray(value)) return value.map(roughly);
  if (value === null || typeof value !== 'object') return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, roughly(part)]));
}

function open(version) {
  return (opened[version] ??= (async () => {
    const data = scratch();
    const restored = await finished(
      halocline(['restore', join(STORED, version, 'campaign.backup'), '--data', data]),
    );
    expect(restored).toMatchObject({ code: 0, stderr: '' });
    return up([], { data, env: { HALOCLINE_LINK_PORT: 0 } });
  })());
}

describe.each(versions)('the campaign stored by %s', (version) => {
  const { user, answers } = read(STORED, version, 'expected.json');

  it.each(Object.keys(answers))('gives %s as it did', async (path) => {
    expect(await (await open(version)).api.get(path)).toMatchObject(roughly(answers[path]));
  });

  it('has no event with a part that this version would drop', async () => {
    const sql = new pg.Client(await findEmbeddedPostgres((await open(version)).data));
    await sql.connect();
    const { rows } = await sql.query('SELECT event FROM journal').finally(() => sql.end());
    expect(rows.length).toBeGreaterThan(50);
    for (const { event } of rows)
      expect(Event.encode(Event.decode(event)).finish()).toHaveLength(event.length);
  });

  it('lets its user in, and takes up its spool', async () => {
    const first = await open(version);
    await first.stop();
    copyFileSync(join(STORED, version, 'spool.events'), join(first.data, 'spool/000000000009999.events'));
    const { api, url } = await (opened[version] = up([], {
      data: first.data,
      env: { HALOCLINE_LINK_PORT: 0 },
    }));
    expect((await client(url).post('session', user)).status).toBe(200);
    // Last, so that a new reading is numbered after those that were restored.
    await expect
      .poll(async () => (await api.list('campaigns/stored/observations')).at(-1).id)
      .toBe('spooled');
  });
});

it('campaigns that 0.1.0 let share a vehicle all open, one holds it, and an alarm says which', async () => {
  const data = scratch();
  const backup = join(import.meta.dirname, 'shared-vehicle.backup');
  expect(await finished(halocline(['restore', backup, '--data', data]))).toMatchObject({ code: 0 });
  const { api } = await up([], { data });
  expect(await api.get('campaigns/tuesday/vehicles/v')).toMatchObject({ held: true });
  await expect
    .poll(() => api.list('campaigns/monday/alarms'))
    .toMatchObject([{ kind: 'held', message: expect.stringContaining('tuesday') }]);
});

describe('the public surface', () => {
  const bufBreaking = (cwd) =>
    finished(launch(BUF, ['breaking', '--against', join(BASELINE, 'proto.binpb')], { cwd }));

  it('has lost nothing since it was recorded', async () => {
    const now = await readSurface((await open(versions.at(-1))).api.get);
    const was = (name) => read(BASELINE, `${name}.json`);
    expect([
      ...openApiBreaks(was('openapi'), now.openapi),
      ...cliBreaks(was('cli'), now.cli),
      ...['campaign.schema', 'environment'].flatMap((place) =>
        schemaBreaks(was(place), now[place], { isInput: true, place }),
      ),
    ]).toEqual([]);
    expect(now.migrations).toMatchObject(was('migrations'));
    expect(await bufBreaking(ROOT)).toMatchObject({ code: 0, stdout: '' });
  });

  it('would be found to have lost a field of an event', async () => {
    const copy = scratch();
    for (const path of ['buf.yaml', 'proto/halocline'])
      cpSync(join(ROOT, path), join(copy, path), { recursive: true });
    const events = join(copy, 'proto/halocline/v1/events.proto');
    writeFileSync(events, readFileSync(events, 'utf8').replace('string actor = 7;', ''));
    expect((await bufBreaking(copy)).stdout).toContain('"actor"');
  });
});

describe('data from a newer version is refused untouched:', () => {
  const backup = gunzipSync(readFileSync(join(STORED, versions.at(-1), 'campaign.backup'))).toString();

  it.each([
    ['a backup of a later format', backup.replace('{"halocline":1', '{"halocline":99')],
    ['a backup with later tables', backup.replace('"migrations":[', '"migrations":["9999-later.sql",')],
  ])('%s', async (_, content) => {
    const folder = scratch();
    writeFileSync(join(folder, 'newer'), gzipSync(content));
    const outcome = await finished(halocline(['restore', 'newer', '--data', 'data'], { cwd: folder }));
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining('newer Halocline') });
    expect(readdirSync(folder)).toEqual(['newer']);
  });

  it('a data folder', async () => {
    const data = join(scratch(), 'data');
    mkdirSync(data);
    writeFileSync(join(data, 'format'), '99\n');
    const outcome = await finished(halocline(['up', '--data', data, '--port', '0']));
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining('newer Halocline') });
    expect(readdirSync(data)).toEqual(['format']);
  });
});
