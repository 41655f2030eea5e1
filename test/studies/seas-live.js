// Whether studies foretell what the running services do, with simulated vehicles on real links:
// `node test/studies/seas-live.js [--missions N] [--speed S] [NAME]...`, after a build. It needs ../shared.
import console from 'node:console';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { runReplicate } from '#lib/simulation/studies/replicate';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { Shore, until } from '../trial/shore.js';
import { TUNING } from './real-seas.js';
import { mean, standardError } from './seas-scores.js';

const text = (value) => ({ type: 'string', default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { missions: text('6'), replicates: text('12'), speed: text('40') },
});
const folder = mkdtempSync(join(tmpdir(), 'halocline-live-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
accelerate();

/** Steered from shore by IMC over TCP, which works only at the surface. Dive readings come by FTP. */
function write(name, seed) {
  const { campaign } = TUNING[name](folder);
  const vehicles = [
    { ...campaign.vehicles[0], link: { type: 'imc-tcp', host: '127.0.0.1' }, control: 'auto' },
  ];
  const file = join(folder, 'campaign.json');
  writeFileSync(
    file,
    JSON.stringify({
      name,
      ...campaign,
      vehicles,
      simulation: { ...campaign.simulation, seed, radio: 'surface' },
    }),
  );
  return file;
}

async function live(name, seed, { fields: [field], truths, chart }) {
  const shore = new Shore(write(name, seed), join(folder, `${name}-${seed}`), name, 'one');
  try {
    await shore.start(['--simulate', '--speed', values.speed]);
    await until(
      'the budget to be spent',
      () => sleep(800).then(async () => (await shore.view()).planner?.outcome === 'finished'),
      3600,
    );
    const { nodes, threshold } = await shore.request('GET', `fields/${field.name}`);
    const isWrong = (value, k) =>
      value < threshold !== truths.get(field.name)(chart.lattice.nodes[k]) < threshold;
    return nodes.mean.filter(isWrong).length / nodes.mean.length;
  } finally {
    await shore.stop();
  }
}

const summary = (errors) =>
  `${(100 * mean(errors)).toFixed(2)} ± ${(100 * standardError(errors)).toFixed(2)}% in ${errors.length}`;
for (const name of positionals.length > 0 ? positionals : ['plume-reversed', 'plume']) {
  const campaign = await loadCampaign(write(name, 1));
  const plan = { strategies: { lookahead: { name: 'lookahead' } }, seed: 1, isFinalOnly: true };
  const [studied, flown] = [[], []];
  for (let replicate = 0; replicate < Number(values.replicates); replicate++)
    studied.push((await runReplicate(campaign, plan, replicate)).lookahead.curve.at(-1).classificationError);
  for (let seed = 1; seed <= Number(values.missions); seed++) {
    flown.push(await live(name, seed, campaign));
    console.error(`${name}, mission ${seed}: ${(100 * flown.at(-1)).toFixed(2)}%`);
  }
  console.log(
    `${name}: services ${summary(flown)}, study ${summary(studied)}, a ratio of ${(mean(flown) / mean(studied)).toFixed(2)}`,
  );
}
