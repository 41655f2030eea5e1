import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { vehicleWarnings } from '#lib/fleet/steering/warnings';
import { whyPilotWaits } from '#lib/fleet/steering/waiting';
import { encodeFrame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import { message } from '#lib/protocols/imc/message';
import { Event } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { SteeredAuv } from '#test/steered-auv';

async function launch(link = {}) {
  const vehicle = { link: { type: 'imc-tcp', host: 'auv', ...link }, budget: { distance: 20_000 } };
  return new SteeredAuv(await open(fjord({ vehicle, simulation: { truth: { salinity: 30 } } })));
}

const dive = (auv, east, north) => auv.carryOut({ waypoints: [{ ...at(east, north), depth: 3 }] });
/** Of those up to a time, since the log is written a few seconds behind. */
const stored = (auv, until) =>
  auv.readings.flatMap(({ time, values }) => (time < until ? [[time, values.salinity]] : [])).sort();
const measured = (auv, until) => [...auv.measured].filter(([time]) => time < until).sort();
const states = (auv) => auv.journal.flatMap(({ body }) => body.logFetch?.state || []);

function whyWaiting(auv) {
  const control = { mode: 'auto', reason: '', aborted: false };
  auv.write((ledger) =>
    ledger.append(Event.create({ vehicle: 'auv-1', body: { $case: 'control', control } })),
  );
  return whyPilotWaits(auv.fleet, auv.member, auv.now);
}

it('fetches each dive as it surfaces, and no byte or reading twice, across a restart of the gateway', async () => {
  const auv = await launch();
  await dive(auv, 400, 100);
  await auv.run(15);
  auv.restart();
  await dive(auv, 400, 200);
  const surfaced = auv.now;
  await auv.run(15);
  expect(stored(auv, surfaced)).toEqual(measured(auv, surfaced));
  expect(auv.readings.filter(({ depth }) => depth > 2.5).length).toBeGreaterThan(150);
  expect(auv.fixes.filter(({ depth }) => depth > 2.5).length).toBeGreaterThan(150);
  expect(auv.state.fix.depth).toBe(0);
  const next = new Map();
  for (const { path, offset, bytes } of auv.transfers) {
    expect(offset).toBe(next.get(path) ?? 0);
    next.set(path, offset + bytes);
  }
  expect([states(auv).at(-1), whyWaiting(auv)]).toEqual(['done', undefined]);
});

it.each([1, 2, 3, 4])('resumes at a whole gzip member after a dropped link, seed %i', async (seed) => {
  const auv = await launch();
  const { uniform } = seededRandom('drops', seed);
  // Asked for every few seconds, the log is many members.
  auv.dune.listeners.add(
    ({ type }) =>
      type === 'Heartbeat' &&
      auv.log
        .list('/')
        .flatMap(({ name }) =>
          auv.log.list(`/${name}`).map((folder) => auv.log.list(`/${name}/${folder.name}`)),
        ),
  );
  auv.cutAfter = (size) => (size > 4000 ? Math.floor(1500 + (size / 3) * uniform()) : size);
  await dive(auv, 500, 150);
  const surfaced = auv.now;
  await auv.run(30);
  expect(stored(auv, surfaced)).toEqual(measured(auv, surfaced));
  const ofDive = auv.transfers.filter(({ path }) => path.includes('_c0'));
  const size = auv.log.read(ofDive[0].path).length;
  expect(ofDive.length).toBeGreaterThan(3);
  expect(ofDive.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThan(1.5 * size);
  expect(states(auv)).not.toContain('failed');
});

it('keeps the planner waiting for a slow log, and no longer than `wait`', async () => {
  const auv = await launch({ ftp: { wait: 40 } });
  auv.files = () => ({ list: () => new Promise(() => undefined), close() {} });
  await dive(auv, 300, 100);
  expect(whyWaiting(auv)).toMatch(/being fetched/);
  await auv.run(40);
  expect(whyWaiting(auv)).toBeUndefined();
});

it('does not wait afresh each time that a poor radio comes back', async () => {
  const auv = await launch({ ftp: { wait: 40 } });
  auv.files = () => ({ list: () => new Promise(() => undefined), close() {} });
  await dive(auv, 300, 100);
  for (let drop = 0; drop < 4; drop++) {
    auv.isRadioOff = true;
    await auv.run(5);
    auv.isRadioOff = false;
    await auv.run(10);
  }
  expect(whyWaiting(auv)).toBeUndefined();
});

it('warns while there is no FTP server, and catches up once there is', async () => {
  const auv = await launch();
  const { files } = auv;
  const warnings = () => vehicleWarnings(auv.campaign, auv.member.vehicle, auv.state.logFetch);
  auv.files = () => ({ list: () => Promise.reject(new Error('FTP to auv:30021 failed')), close() {} });
  await dive(auv, 300, 100);
  const surfaced = auv.now;
  await auv.run(10);
  expect([warnings(), whyWaiting(auv)]).toEqual([
    [expect.stringMatching(/dive readings do not reach the map.*auv:30021/)],
    undefined,
  ]);
  // With no dive to wait for, a new gateway must still keep trying.
  await auv.carryOut({ waypoints: [{ ...at(300, 150), depth: 0 }] });
  auv.restart();
  await auv.run(30);
  auv.files = files;
  await auv.run(70);
  expect([warnings(), stored(auv, surfaced)]).toEqual([[], measured(auv, surfaced)]);
});

it('neither waits nor warns for a vehicle that is heard under water', async () => {
  const auv = await launch();
  auv.isTethered = true;
  auv.files = () => ({ list: () => Promise.reject(new Error('refused')), close() {} });
  await dive(auv, 300, 100);
  auv.restart();
  await auv.run(20);
  expect(states(auv)).toEqual(['live']);
});

/** The vehicle's log, with a digest beside each that keeps some types of message. */
function addDigests(auv, kept) {
  const { log } = auv;
  const ids = kept.map((type) => LAYOUTS[type].id);
  const digestOf = (folder) => {
    const whole = log.read(`${folder}/Data.lsf.gz`);
    const frames = whole.length > 0 ? new FrameReader().push(gunzipSync(whole)) : [];
    return Buffer.concat(
      frames.filter(({ id, time }) => ids.includes(id) && time % 2 === 0).map(({ bytes }) => gzipSync(bytes)),
    );
  };
  auv.log = {
    list: (path) => [
      ...log.list(path),
      ...(path.length > 9 ? [{ name: 'Digest.lsf.gz', size: digestOf(path).length }] : []),
    ],
    read: (path) => log.read(path) ?? digestOf(path.replace('/Digest.lsf.gz', '')),
  };
}

it.each([
  ['prefers a digest', ['EstimatedState', 'Salinity'], {}, ['Digest.lsf.gz']],
  [
    'takes the full log where the digest lacks the field',
    ['EstimatedState'],
    {},
    ['Digest.lsf.gz', 'Data.lsf.gz'],
  ],
  [
    'takes the full log when told to',
    ['EstimatedState', 'Salinity'],
    { ftp: { digest: false } },
    ['Data.lsf.gz'],
  ],
])('%s', async (_, kept, link, names) => {
  const auv = await launch(link);
  addDigests(auv, kept);
  await dive(auv, 200, 100);
  await auv.run(12);
  expect([...new Set(auv.transfers.map(({ path }) => path.split('/').at(-1)))]).toEqual(names);
  expect(auv.readings.filter(({ depth }) => depth > 2).length).toBeGreaterThan(15);
});

it("leaves earlier missions' logs alone, and reads on past a damaged one", async () => {
  const auv = await launch();
  const { log, now } = auv;
  const header = { sync: 0xfe54, littleEndian: true, src: 0xd1, srcEntity: 41, dst: 0xffff, dstEntity: 255 };
  const old = (time) =>
    gzipSync(
      Buffer.concat(
        [message('EstimatedState', { lat: 1, lon: 1 }), message('Salinity', { value: 9 })].map((each) =>
          encodeFrame({ ...header, time }, each),
        ),
      ),
    );
  const today = new Date(now * 1000).toISOString().slice(0, 10).replaceAll('-', '');
  const others = {
    '/20200101/120000_old': old(1.58e9),
    [`/${today}/000001_dawn`]: old(now - 7000),
    [`/${today}/000002`]: old(now - 5000),
    [`/${today}/080001_torn`]: Buffer.from('not gzip, and long enough to tell'),
  };
  const under = (path) =>
    Object.keys(others).flatMap((folder) =>
      folder.startsWith(`${path}/`.replace('//', '/'))
        ? [{ name: folder.split('/')[path === '/' ? 1 : 2], isFolder: true }]
        : [],
    );
  auv.log = {
    list: (path) =>
      path in others
        ? [{ name: 'Data.lsf.gz', size: others[path].length }]
        : [...(log.list(path) ?? []), ...under(path)],
    read: (path) => log.read(path) ?? others[path.replace('/Data.lsf.gz', '')],
  };
  await dive(auv, 200, 100);
  const surfaced = auv.now;
  await auv.run(15);
  expect(stored(auv, surfaced)).toEqual(measured(auv, surfaced));
  const paths = auv.transfers.map(({ path }) => path);
  expect([
    paths.filter((path) => /old|dawn/.test(path)),
    paths.filter((path) => path.includes('torn')).length,
  ]).toEqual([[], 1]);
});
