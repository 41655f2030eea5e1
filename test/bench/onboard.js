// The onboard agent's peak memory as it steers a simulated AUV with no shore, on 3,125 nodes.
// `npm run bench:onboard -- [KILOMETRES]`, on Linux.
import { spawn } from 'node:child_process';
import console from 'node:console';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { EventLog } from '#services/onboard/event-log';
import { plumeCampaign } from './plume-campaign.js';

const SPEED = 60;
const distance = 1000 * Number(process.argv[2] ?? 20);
const folder = mkdtempSync(join(tmpdir(), 'halocline-bench-'));
const file = join(folder, 'campaign.json');
const campaign = plumeCampaign({ across: 25, vehicles: 1, strategy: 'lookahead' });
Object.assign(campaign.vehicles[0], { link: { type: 'onboard' }, budget: { distance } });
writeFileSync(file, JSON.stringify(campaign));

const run = (...args) => spawn(process.execPath, ['dist/bundle/main.js', ...args]);
const simulator = run('simulate', file, '--speed', String(SPEED));
let printed = '';
for (const stream of [simulator.stdout, simulator.stderr]) stream.on('data', (chunk) => (printed += chunk));
while (!/--dune \S+\n/.test(printed)) await sleep(100);
const agent = run(
  'onboard',
  file,
  '--dune',
  /--dune (\S+)/.exec(printed)[1],
  '--data',
  join(folder, 'agent'),
);
agent.stderr.pipe(process.stderr);

const seconds = distance / campaign.vehicles[0].speed;
for (let quarter = 1; quarter <= 4; quarter++) {
  await sleep((250 * seconds) / SPEED);
  const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${agent.pid}/status`, 'utf8'))[1];
  console.log(
    `After ${((quarter * seconds) / 4 / 3600).toFixed(1)} h: at most ${Math.round(peak / 1000)} MB resident.`,
  );
}
await Promise.all([agent, simulator].map((child) => (child.kill('SIGINT'), once(child, 'exit'))));

const log = await EventLog.open(join(folder, 'agent'), () => undefined);
let [plans, readings] = [0, 0];
for await (const { events } of log.read(0)) {
  plans += events.filter(({ body }) => body.stage?.stage === 'executing').length;
  for (const { body } of events) readings += body.readings?.items.length ?? 0;
}
await log.close();
console.log(`The vehicle ran ${plans} plans and took ${readings} readings.`);
rmSync(folder, { recursive: true });
