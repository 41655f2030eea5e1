// What a diving AUV teaches the map through the running services: steered from shore, with its log fetched by FTP, and
// steered by its agent. Each pair swims in the same sea.
import console from 'node:console';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import pLimit from 'p-limit';
import { seededRandom } from '#lib/core/numerics/random';
import { trueField } from '#lib/simulation/true-field';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { readCampaign } from '../support/read-campaign.js';
import { Shore, until } from '../trial/shore.js';

const text = (value) => ({ type: 'string', default: value });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: text('6'), speed: text('25'), jobs: text('4') },
});
const document = readCampaign(positionals[0] ?? '../shared/campaigns/nidelva-3d.yaml');
const LINKS = { shore: { type: 'imc-tcp', host: '127.0.0.1' }, onboard: { type: 'onboard' } };

async function mission(seed, link) {
  const folder = mkdtempSync(join(tmpdir(), 'halocline-dives-'));
  const file = join(folder, 'campaign.json');
  const vehicle = { ...document.vehicles[0], link, control: 'auto' };
  writeFileSync(
    file,
    JSON.stringify({
      ...document,
      vehicles: [vehicle],
      simulation: { ...document.simulation, seed, radio: 'surface' },
    }),
  );
  const campaign = await loadCampaign(file);
  const [field] = campaign.fields;
  const truth = trueField(campaign, field, seededRandom(seed, 'truth', field.name));
  const shore = new Shore(file, join(folder, 'data'), document.name, vehicle.name);
  try {
    await shore.start(['--simulate', '--speed', values.speed]);
    const { budget } = await until(
      'the budget to be spent',
      async () => {
        await sleep(1000);
        const view = await shore.view();
        return view.planner?.outcome === 'finished' && view;
      },
      3600,
    );
    // The agent uploads its last dive after it has said that it is finished.
    await sleep(5000);
    const { nodes, threshold } = await shore.request('GET', `fields/${field.name}`);
    const isWrong = (mean, k) => mean < threshold !== truth(campaign.chart.lattice.nodes[k]) < threshold;
    return { error: nodes.mean.filter(isWrong).length / nodes.mean.length, metres: budget.used };
  } finally {
    await shore.stop();
    rmSync(folder, { recursive: true });
  }
}

const limit = pLimit(Number(values.jobs));
const perCent = (share) => `${(100 * share).toFixed(1)}%`;
const pairs = await Promise.all(
  Array.from({ length: Number(values.seeds) }, async (_, k) => {
    const [shore, onboard] = await Promise.all(
      Object.values(LINKS).map((link) => limit(() => mission(k + 1, link))),
    );
    console.log(
      `Seed ${k + 1}: shore ${perCent(shore.error)} in ${shore.metres.toFixed(0)} m, onboard ${perCent(onboard.error)} in ${onboard.metres.toFixed(0)} m`,
    );
    return { shore, onboard };
  }),
);
const [shore, onboard] = Object.keys(LINKS).map(
  (name) => pairs.reduce((sum, pair) => sum + pair[name].error, 0) / pairs.length,
);
console.log(
  `Misclassified: shore ${perCent(shore)}, onboard ${perCent(onboard)}, a ratio of ${(shore / onboard).toFixed(2)}.`,
);
