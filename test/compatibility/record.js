// Records the public surface as the baseline, and stores a small campaign as this version writes it. Run after a
// build, for a release: it forgives every break since the last time.
import { execFileSync, spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { parse } from 'yaml';
import { newEvent } from '#lib/fleet/events';
import { EventBatch, Readings } from '#proto/events';
import { call, sparePort, until } from '../cluster/stack.js';
import { BASELINE, BUF, CLI, readSurface, ROOT, STORED } from './surface.js';

const TOKEN = 'recording';
const PATH = 'campaigns/stored';
const env = { HALOCLINE_ADMIN_TOKEN: TOKEN, HALOCLINE_LINK_PORT: '0' };
const folder = mkdtempSync(join(tmpdir(), 'halocline-record-'));
const data = ['--data', join(folder, 'data')];
const children = [];

async function start(...args) {
  const child = spawn(process.execPath, [CLI, ...args], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'close');
  const stop = () => (child.kill('SIGINT'), exited);
  children.push(stop);
  return { stop, said: String(await Promise.race([once(child.stdout, 'data'), exited])) };
}

/** One AUV, and a boundary in a file of its own. */
async function writeCampaign() {
  const document = {
    ...parse(readFileSync(join(ROOT, 'infra/simulated-fleet.yaml'), 'utf8')),
    name: 'stored',
  };
  const boundary = ['lat,lon', ...document.area.boundary.map(({ lat, lon }) => `${lat},${lon}`)].join('\n');
  writeFileSync(join(folder, 'boundary.csv'), boundary);
  document.area = { boundary: { file: 'boundary.csv' }, spacing: 120, depths: [0.5, 1.5] };
  document.vehicles = [
    { ...document.vehicles[0], link: { type: 'imc-tcp', host: '127.0.0.1', port: await sparePort() } },
  ];
  writeFileSync(join(folder, 'stored.json'), JSON.stringify(document));
  return { document, boundary, file: join(folder, 'stored.json') };
}

try {
  const { document, boundary, file } = await writeCampaign();
  const simulator = await start('simulate', file, '--speed', '20');
  const url = /http:\/\/[^/]+/.exec((await start('up', file, '--port', '0', ...data)).said)[0];
  const api = async (method, path, body) => {
    const answer = await call(method, `${url}/api/v1/${path}`, TOKEN, body);
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.body.detail}`);
    return answer.body;
  };
  const get = (path) => api('GET', path);

  const user = { name: 'kari', password: 'stored campaign' };
  const reading = { platform: 'winch', lat: 63.455, lon: 10.31, depth: 1, values: { salinity: 27.1 } };
  await api('POST', 'users', { ...user, role: 'operator' });
  await until('a plan to be done', async () =>
    (await get(`${PATH}/commands`)).items.some(({ stage }) => stage === 'done'),
  );
  const { id } = await api('POST', `${PATH}/commands`, {
    vehicle: 'auv-1',
    type: 'abort',
    reason: 'Recovery.',
  });
  await until('the abort to be done', async () => (await get(`${PATH}/commands/${id}`)).stage === 'done');
  await simulator.stop();
  await api('POST', `${PATH}/observations`, {
    items: [{ ...reading, id: 'cast', time: new Date().toISOString() }],
  });
  await api('POST', `${PATH}/logbook`, { text: 'På dekk.\tTabs, a \\. and\nlines stay as they are.' });
  // So that opening it dials nothing.
  await globalThis.fetch(`${url}/api/v1/files/boundary.csv`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${TOKEN}` },
    body: boundary,
  });
  await api('PUT', PATH, { ...document, vehicles: [{ ...document.vehicles[0], link: { type: 'http' } }] });
  await api('POST', `${PATH}/vehicles/auv-1/pilot/handover`, { to: user.name });
  await until('the old link to close', async () =>
    (await get(`${PATH}/vehicles/auv-1`)).links.every(({ up }) => !up),
  );

  const answers = {};
  for (const path of ['observations', 'commands', 'vehicles/auv-1/track', 'logbook']
    .map((list) => `${PATH}/${list}`)
    .concat('users'))
    answers[path] = await get(path);
  const pick = async (path, ...keys) => {
    const answer = await get(path);
    answers[path] = Object.fromEntries(keys.map((key) => [key, answer[key]]));
  };
  await pick(PATH, 'document', 'area');
  await pick(`${PATH}/vehicles/auv-1`, 'control', 'aborted', 'pilot', 'position', 'budget');
  await pick(`${PATH}/fields/salinity`, 'nodes');

  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json')));
  const stored = join(STORED, version);
  for (const made of [BASELINE, stored]) mkdirSync(made, { recursive: true });
  execFileSync(process.execPath, [CLI, 'backup', join(stored, 'campaign.backup'), '--force', ...data], {
    env,
  });
  chmodSync(join(stored, 'campaign.backup'), 0o644);
  const items = [{ ...reading, id: 'spooled', platform: 'auv-1', time: 1e9, values: { oxygen: 250 } }];
  const source = { campaign: 'stored', vehicle: 'auv-1', actor: 'gateway' };
  const events = [
    newEvent(source, 'link/spooled', 1e9, { $case: 'readings', readings: Readings.create({ items }) }),
  ];
  writeFileSync(join(stored, 'spool.events'), EventBatch.encode({ events }).finish());
  writeFileSync(join(stored, 'expected.json'), `${JSON.stringify({ user, answers })}\n`);

  for (const [name, part] of Object.entries(await readSurface(get)))
    writeFileSync(join(BASELINE, `${name}.json`), `${JSON.stringify(part)}\n`);
  execFileSync(BUF, ['build', '--exclude-source-info', '--output', join(BASELINE, 'proto.binpb')], {
    cwd: ROOT,
  });
  console.log(`Recorded ${BASELINE} and ${stored}.`);
} finally {
  for (const stop of children.reverse()) await stop();
  rmSync(folder, { recursive: true, force: true });
}
