// Times every decision of `lookahead` over five whole missions: `npm run bench:decision -- [CAMPAIGN] [--auto]`.
import console from 'node:console';
import { performance } from 'node:perf_hooks';
import { parseArgs } from 'node:util';
import { seededRandom } from '#lib/core/numerics/random';
import { autoField } from '#lib/field/auto/auto-field';
import { flySurvey } from '#lib/simulation/studies/survey';
import { trueField } from '#lib/simulation/true-field';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from '../../dist/cli/load-campaign.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { auto: { type: 'boolean' } } });
const campaign = await loadCampaign(positionals[0] ?? '../shared/campaigns/nidelva-3d.yaml');
const {
  chart,
  fields: [field],
  vehicles: [vehicle],
} = campaign;
accelerate();
const auto = { isNoiseKnown: false, variesWithDepth: true, variesWithTime: true };
const modelled = values.auto ? autoField(field, chart.lattice, auto) : field;

const times = [];
for (let seed = 0; seed < 5; seed++) {
  const random = seededRandom('decision', seed);
  const truth = trueField(campaign, field, random);
  let last;
  for await (const { distance, at } of flySurvey({
    chart,
    field: modelled,
    vehicles: [vehicle],
    options: { name: 'lookahead' },
    truth,
    noise: random,
    chance: random,
  })) {
    // Between two stages the vehicle has either moved or decided.
    if (distance === last?.distance && at.time === last.time) times.push(performance.now() - last.clock);
    last = { distance, time: at.time, clock: performance.now() };
  }
}
const first = times[0];
times.sort((a, b) => a - b);
const quantile = (share) => Math.round(times[Math.floor(share * (times.length - 1))]);
console.log(
  `${times.length} decisions: median ${quantile(0.5)} ms, 95% ${quantile(0.95)} ms, longest ${quantile(1)} ms. The first, with cold code, took ${Math.round(first)} ms.`,
);
