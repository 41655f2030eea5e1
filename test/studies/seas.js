// The bench of real seas in docs/studies.md: `npm run seas -- [--replicates N] [--plot FILE.svg] [NAME]...`. It needs ../shared.
import console from 'node:console';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { runReplicate } from '#lib/simulation/studies/replicate';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { shared } from './auto-seas.js';
import { lawnmowersFor, SET_ASIDE, TUNING } from './real-seas.js';
import { plot } from './seas-plot.js';
import { compare, overall, row } from './seas-scores.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    replicates: { type: 'string', default: '5' },
    seed: { type: 'string', default: '1' },
    // Keeps the lawnmowers' runs in this folder. Empty it after a change to a model or to the studies.
    cache: { type: 'string' },
    plot: { type: 'string' },
    json: { type: 'string' },
  },
});
const SEAS = { ...TUNING, ...SET_ASIDE };
const GROUPS = { tuning: Object.keys(TUNING), 'set-aside': Object.keys(SET_ASIDE) };
const names =
  positionals.length > 0 ? positionals.flatMap((name) => GROUPS[name] ?? [name]) : Object.keys(SEAS);
const unknown = names.find((name) => !(name in SEAS));
if (unknown)
  throw new Error(
    `There is no sea "${unknown}". There are: ${Object.keys({ ...SEAS, ...GROUPS }).join(', ')}.`,
  );
if (!existsSync(shared('data'))) throw new Error('The bench needs the field data in ../shared.');

const folder = mkdtempSync(join(tmpdir(), 'halocline-seas-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
accelerate();

async function open(name) {
  const { campaign: document, moving } = SEAS[name](folder);
  writeFileSync(join(folder, 'campaign.json'), JSON.stringify({ name, ...document }));
  const campaign = await loadCampaign(join(folder, 'campaign.json'));
  if (moving) campaign.truths.set(campaign.fields[0].name, moving(campaign));
  return campaign;
}

async function cached(key, run) {
  if (!values.cache) return run();
  const file = join(values.cache, `${key}.json`);
  mkdirSync(values.cache, { recursive: true });
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await run()));
  return JSON.parse(readFileSync(file, 'utf8'));
}

const results = [];
for (const name of names) {
  const campaign = await open(name);
  const seed = Number(values.seed);
  const replicates = [];
  for (let replicate = 0; replicate < Number(values.replicates); replicate++) {
    const curves = async (strategies, isFinalOnly) => {
      const runs = await runReplicate(campaign, { strategies, seed, isFinalOnly }, replicate);
      return Object.fromEntries(Object.entries(runs).map(([label, { curve }]) => [label, curve]));
    };
    const lawnmowers = lawnmowersFor(campaign.chart.lattice.shape);
    replicates.push({
      ...(await cached(`${name}-${seed}-${replicate}`, () => curves(lawnmowers, true))),
      ...(await curves({ lookahead: { name: 'lookahead' } })),
    });
  }
  results.push({ name, isSetAside: name in SET_ASIDE, ...compare(replicates) });
  console.log(row(results.at(-1)));
}
for (const [title, part] of Object.entries({
  'Tuned on': results.filter(({ isSetAside }) => !isSetAside),
  'Set aside': results.filter(({ isSetAside }) => isSetAside),
  All: results,
}))
  if (part.length > 0) console.log(`${title}: ${overall(part)}`);
if (values.plot) writeFileSync(values.plot, plot(results));
if (values.json) writeFileSync(values.json, JSON.stringify(results));
