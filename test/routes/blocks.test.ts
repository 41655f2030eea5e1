// Readings in blocks, against a plain list of them.
import { beforeAll, describe, expect, it } from 'vitest';
import { groupBy } from '#lib/core/maps';
import { seededRandom } from '#lib/core/numerics/random';
import { Readings } from '#proto/events';
import { packRows } from '#services/control/archive/blocks/pack-rows';
import { withdrawObservations } from '#services/control/archive/observations/observation-store';
import { connectClient } from '#services/control/store/database/database';
import { applyMigrations, migrate } from '#services/control/store/database/migrate';
import { fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { startDatabase } from '#test/database';
import { TOKEN } from '#test/processes';
import { iso, START } from '#test/survey';

const { uniform } = seededRandom('blocks');
const many = (count, make) => Array.from({ length: count }, (_, k) => make(k));
const idsOf = (readings) => readings.map(({ id }) => id);
const secondsOf = ({ time }) => Date.parse(time) / 1000;
const reading = (platform, id, seconds) => ({
  ...{ id, platform, time: iso(seconds), depth: 10 + 9 * Math.sin(seconds / 40) },
  ...{ lat: 63.453 + 0.002 * Math.sin(seconds / 300), lon: 10.406 + 0.004 * Math.cos(seconds / 410) },
  values: { salinity: uniform() < 0.01 ? -999 : 27 + uniform(), ...(uniform() < 0.5 && { dye: uniform() }) },
});

describe('an archive', () => {
  const live = many(75, (k) => many(16, (j) => reading(`auv-${j % 2}`, `live/${16 * k + j}`, 8 * k + j / 2)));
  const posts = [
    ...live.slice(0, 40),
    many(2500, (k) => reading('ctd', `file/${(START + k).toFixed(3)}/x`, k)),
    // Out of order, and with ids that have nothing in common.
    many(900, () => reading('shuffled', `${uniform()}x`, Math.floor(600 * uniform()))),
    // More blocks than one stem of an id may lead to.
    many(2600, (k) => reading('sonar', `file/${START}.000/${k}x`, 0)),
    ...live.slice(40),
  ];
  let server;
  let all;
  const list = (query = '') => server.api.list(`campaigns/fjord/observations?${query}`);
  const post = async (items) => (await server.api.post('campaigns/fjord/observations', { items })).body;
  beforeAll(async () => {
    server = await inProcess(fjord({ vehicles: [] }));
    for (const items of posts) await post(items);
    await server.api.post('campaigns/fjord/rejections', { platform: 'ctd', from: iso(200), to: iso(600) });
    all = await list('limit=333');
  });

  it('gives back each reading in the order that it came, and has joined the small blocks', async () => {
    expect(all).toMatchObject(posts.flat());
    const rejected = all.filter(({ findings }) => findings.some(({ test }) => test === 'operator'));
    expect(idsOf(rejected)).toEqual(idsOf(posts[40].slice(200, 601)));
    // They came eight at a time.
    const joined = await server.services.database.$queryRaw`
      SELECT DISTINCT platform FROM reading_blocks WHERE platform LIKE 'auv-%' AND count >= 64`;
    expect(joined).toHaveLength(2);
  });

  it('knows every id again, in any company', async () => {
    const again = posts.flat().sort(() => uniform() - 0.5);
    expect(await post(again)).toEqual({ stored: 0, duplicates: again.length });
    for (const item of again.slice(0, 10)) expect(await post([item])).toEqual({ stored: 0, duplicates: 1 });
  });

  const selections = [
    ['', () => true],
    [`from=${iso(100.5)}&to=${iso(1700)}`, (each) => each.time >= iso(100.5) && each.time <= iso(1700)],
    ['minDepth=2&maxDepth=18.5', ({ depth }) => depth >= 2 && depth <= 18.5],
    ['bbox=10.403,63.452,10.4099,63.456', ({ lat, lon }) => lon >= 10.403 && lon <= 10.4099 && lat >= 63.452],
  ];

  it.each(selections)('lists and exports what a filter does: %s', async (query, isWanted) => {
    const wanted = all.filter(isWanted);
    expect(idsOf(await list(`limit=700&${query}`))).toEqual(idsOf(wanted));
    const answer = await server.fetch(
      `${server.url}/api/v1/campaigns/fjord/observations?format=csv&${query}`,
      {
        headers: { authorization: `Bearer ${TOKEN}` },
      },
    );
    const rows = (await answer.text()).trim().split('\n').slice(1);
    expect(rows.map((row) => row.split(',').at(-1))).toEqual(
      idsOf(wanted.toSorted((a, b) => a.platform.localeCompare(b.platform) || secondsOf(a) - secondsOf(b))),
    );
  });

  it.each(selections)(
    'has the same bins from its tallies as from its values: %s',
    async (query, isWanted) => {
      const values = all
        .filter(isWanted)
        .flatMap((each) =>
          Object.entries(each.values).map(([variable, value]) => ({ ...each, variable, value })),
        )
        .filter(({ flags, variable }) => flags[variable] !== 4);
      const mean = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;
      for (const sizes of [{}, { timeBin: 1000 }, { depthBin: 2 }, { timeBin: 900, depthBin: 2.5 }]) {
        const start = (value, size) => (size ? size * Math.floor(value / size) : null);
        const expected = groupBy(values, (each) =>
          [
            each.platform,
            each.variable,
            start(secondsOf(each), sizes.timeBin),
            start(each.depth, sizes.depthBin),
          ].join(),
        );
        const { items } = await server.api.get(
          `campaigns/fjord/observations/bins?${query}&${new URLSearchParams(sizes)}`,
        );
        expect(items).toHaveLength(expected.size);
        for (const bin of items) {
          const own = expected.get(
            [bin.platform, bin.variable, bin.time && secondsOf(bin), bin.depth].join(),
          );
          const numbers = own.map(({ value }) => value);
          const centre = mean(numbers);
          const squares = numbers.reduce((sum, value) => sum + (value - centre) ** 2, 0);
          expect(bin).toMatchObject({
            ...{ count: own.length, min: Math.min(...numbers), max: Math.max(...numbers) },
            mean: expect.closeTo(centre, 9),
            sd: own.length > 1 ? expect.closeTo(Math.sqrt(squares / (own.length - 1)), 9) : null,
            lat: expect.closeTo(mean(own.map(({ lat }) => lat)), 9),
            lon: expect.closeTo(mean(own.map(({ lon }) => lon)), 9),
          });
        }
      }
    },
  );

  it('misses nothing after a cursor when the readings before it are withdrawn', async () => {
    const { next } = await server.api.get(`campaigns/fjord/observations?limit=${all.length - 1}`);
    const gone = idsOf([...live.slice(-3).flat(), ...posts[40].slice(0, 300)]);
    await server.services.journal.write('fjord', (_, tx) => withdrawObservations(tx, 'fjord', gone));
    expect(idsOf(await list())).toEqual(idsOf(all).filter((id) => !gone.includes(id)));
    expect(await post([posts[40][0]])).toMatchObject({ stored: 1 });
    expect(idsOf(await list(`cursor=${next}`))).toEqual([posts[40][0].id]);
  });

  it('completes a large post that fails part of the way', async () => {
    const { database } = server.services;
    await database.$executeRaw`ALTER TABLE reading_blocks ADD CONSTRAINT refusal CHECK (ids !~ 'late/2400')`;
    const items = many(2500, (k) => reading('late', `late/${k}`, k));
    expect((await server.api.post('campaigns/fjord/observations', { items })).status).toBe(500);
    await database.$executeRaw`ALTER TABLE reading_blocks DROP CONSTRAINT refusal`;
    await database.import.updateMany({ data: { touchedAt: new Date() } });
    await expect.poll(async () => idsOf(await list('platform=late&limit=5000'))).toEqual(idsOf(items));
  });

  it('checks a batch in protobuf as it does one in JSON', async () => {
    const { id } = (await server.api.post('campaigns/fjord/imports')).body;
    const stage = async (body) => {
      const answer = await server.fetch(
        `${server.url}/api/v1/campaigns/fjord/imports/${id}/batches/0/protobuf`,
        {
          ...{ method: 'PUT', body: Buffer.from(body) },
          headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/octet-stream' },
        },
      );
      return (await answer.json()).detail;
    };
    const good = { ...reading('ctd', 'blå', 0), time: START };
    const packed = (change) =>
      Readings.encode(Readings.create({ items: [good, { ...good, ...change }] })).finish();
    const quality = (test) => ({ quality: { findings: [{ quantity: 'dye', test, flag: 3 }] } });
    expect(await stage(packed(quality('source')))).toBeUndefined();
    for (const change of [
      { lat: 91 },
      { time: NaN },
      { id: 'a\0' },
      { values: { dye: NaN } },
      quality('operator'),
    ])
      expect(await stage(packed(change))).toMatch(new RegExp(`items.{1,2}1.{1,2}${Object.keys(change)[0]}`));
    expect(await stage(packed({}).subarray(0, -3))).toContain('not a halocline.v1.Readings');
  });
});

it("moves an earlier release's rows into blocks, and goes on from wherever it was stopped", async () => {
  const { url } = await startDatabase();
  const client = await connectClient(url);
  await client.query('CREATE TABLE halocline_migrations (name text PRIMARY KEY)');
  const earlier = await applyMigrations(client, (name) => name < '0015');
  await client.query('INSERT INTO halocline_migrations SELECT unnest($1::text[])', [earlier]);
  await client.query(`
    INSERT INTO observations (ordinal, campaign, id, platform, time, lat, lon, depth, "values", findings, stamp)
    SELECT 3 * k, CASE WHEN k % 1000 = 0 THEN 'other' ELSE 'fjord' END, 'row/' || k, 'auv-' || k % 3, to_timestamp(${START} + k / 8.0),
      63.45, 10.4 + k / 1e7, 2, jsonb_build_object('dye', k / 7.0::float8), CASE WHEN k > 1 THEN '[]'::jsonb END, nullif(k % 2, 0)
    FROM generate_series(1, 52000) AS k`);
  await migrate(client);
  const told = [];
  let commits = 0;
  const failing = {
    begin: client.begin,
    query: (text, values) =>
      text === 'COMMIT' && ++commits === 3 ? client.query('SELECT stopped') : client.query(text, values),
  };
  await expect(packRows(failing, (message) => told.push(message))).rejects.toThrow('stopped');
  await client.query('ROLLBACK');
  const [{ packed }] = (await client.query('SELECT sum(count)::int AS packed FROM reading_blocks')).rows;
  await client.end();
  expect(told[0]).toContain('0 of 52000');
  expect(packed).toBeOneOf([52, 50_000]);

  const { api, logged } = await inProcess(fjord({ vehicles: [] }), { databaseUrl: url });
  expect(logged.join()).toContain(`${packed} of 52000`);
  const rows = await api.list('campaigns/fjord/observations?limit=10000');
  const numbers = many(52_000, (k) => k + 1).filter((k) => k % 1000 > 0);
  expect(rows.map(({ id, time, values, stamp }) => [id, time, values.dye, stamp].join()).join()).toBe(
    numbers.map((k) => [`row/${k}`, iso(k / 8), k / 7, k % 2 || undefined].join()).join(),
  );
  expect(rows.slice(0, 2).map(({ flags }) => flags.dye)).toEqual([2, 1]);
  expect((await api.get('campaigns/fjord/observations?cursor=300&limit=1')).items[0].id).toBe('row/101');
  const again = await api.post('campaigns/fjord/observations', { items: [rows[0], rows.at(-1)] });
  expect(again.body).toEqual({ stored: 0, duplicates: 2 });
});
