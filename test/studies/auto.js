// The scores of `auto` in docs/models.md: `node test/studies/auto.js [NAME]...`, after a build. It needs ../shared.
import console from 'node:console';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { resolveSeries } from '#lib/campaign/resolve-series';
import { runToEnd } from '#lib/core/numerics/job';
import { seededRandom } from '#lib/core/numerics/random';
import { lerp } from '#lib/core/numerics/scalar';
import { tunedTo } from '#lib/field/auto/learner';
import { SelfTuning } from '#lib/field/auto/self-tuning';
import { createModel } from '#lib/field/create-model';
import { fitField } from '#lib/field/fitting/fit-field';
import { withParameters } from '#lib/field/fitting/parameters';
import { skillOf } from '#lib/field/skill';
import { flySurvey } from '#lib/simulation/studies/survey';
import { trueField } from '#lib/simulation/true-field';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { box, SEAS, shared } from './auto-seas.js';

const folder = mkdtempSync(join(tmpdir(), 'halocline-auto-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
accelerate();

function open(document) {
  writeFileSync(join(folder, 'campaign.json'), JSON.stringify(document));
  return loadCampaign(join(folder, 'campaign.json'));
}

const missesOf = ({ mean, variance }, truths) =>
  truths.map((truth, k) => ({ error: truth - mean[k], variance: variance[k] }));
const perCent = (misses) => `${Math.round(100 * skillOf(misses).coverage)}%`;

/** Both models get the same readings. `auto` is not told their noise, and refits on its live schedule. */
async function compare({ campaign: document, strategy, isFitted, replicates = 1 }) {
  const campaign = await open(document);
  const { chart, vehicles, fields } = campaign;
  const [given] = fields;
  const settings = { ...document.fields[given.name], covariance: 'auto', noise: undefined };
  const [auto] = (await open({ ...document, fields: { [given.name]: settings } })).fields;
  const [ours, theirs] = [[], []];
  for (let replicate = 0; replicate < replicates; replicate++) {
    const random = seededRandom('auto', replicate);
    const sea = trueField(campaign, given, random);
    const readings = [];
    const truth = (place) => {
      readings.push({
        ...place,
        platform: 'a',
        value: given.likelihood.simulate(sea(place), given.noise, random),
      });
      return sea(place);
    };
    const survey = { chart, field: given, vehicles, options: strategy, truth, noise: random, chance: random };
    for await (const { model, isLast } of flySurvey(survey)) if (isLast) model.release();
    const fit = isFitted && runToEnd(fitField(given, chart.lattice, readings, 'cv'));
    for (const [field, misses] of [
      [auto, ours],
      [fit ? withParameters(given, fit.after.parameters) : given, theirs],
    ]) {
      const model = createModel(field, chart.lattice);
      const tuning = new SelfTuning(field, chart.lattice, model);
      for (const reading of readings) {
        tuning.assimilate([reading]);
        tuning.refitIfDue();
      }
      misses.push(...missesOf(model.map(), chart.lattice.nodes.map(sea)));
      model.release();
    }
  }
  const ratio = skillOf(ours).rmse / skillOf(theirs).rmse;
  return `RMSE ${ratio.toFixed(2)} of the other's; coverage ${perCent(ours)} against ${perCent(theirs)}`;
}

/** An AUV zigzags and yo-yos through a fjord's hourly fields. The whole map is judged, at the end and at earlier times. */
async function moving(variable, hours, starts) {
  const prior = { file: shared('data/ocean-models/norfjords_24h.nc'), outside: 'nearest' };
  const area = { boundary: box(59.0295, 5.67, 59.036, 5.6853), spacing: 80, depths: [1, 3, 5, 7] };
  const [forecast, alone] = [
    await open({ name: 'fjord', area, fields: { [variable]: { prior } } }),
    await open({ name: 'fjord', area, fields: { [variable]: {} } }),
  ];
  const { steps, times } = resolveSeries(prior, variable, [], forecast, forecast.files);
  const sea = (place) => {
    const hour = (place.time - times[0]) / 3600;
    const step = Math.min(steps.length - 2, Math.floor(hour));
    return lerp(steps[step](place), steps[step + 1](place), hour - step);
  };
  const { lattice } = forecast.chart;
  const zigzag = (axis, turns) => {
    const values = lattice.columns.map((column) => column[axis]);
    return lerp(Math.min(...values), Math.max(...values), Math.abs(((turns + 1) % 2) - 1));
  };
  const { normal } = seededRandom('moving');
  const tracks = starts.map((start) =>
    Array.from({ length: 360 * hours }, (_, k) => {
      const place = { east: zigzag('east', k / (hours > 2 ? 530 : 720)), north: zigzag('north', k / 60) };
      const moment = {
        ...place,
        depth: 0.5 + 7 * Math.abs(((k / 13 + 1) % 2) - 1),
        time: times[0] + 3600 * start + 10 * k,
      };
      return { ...moment, platform: 'a', value: sea(moment) + 0.01 * normal() };
    }),
  );
  return Object.entries({ forecast, alone })
    .map(([name, { fields }]) => {
      const [last, earlier] = [[], []];
      for (const readings of tracks) {
        const model = createModel(tunedTo(fields[0], lattice, readings), lattice);
        model.assimilate(readings);
        for (const share of [0.1, 0.3, 0.5, 0.7, 0.9, 1]) {
          const time = lerp(readings[0].time, model.now, share);
          const truths = lattice.nodes.map((node) => sea({ ...node, time }));
          (share < 1 ? earlier : last).push(...missesOf(model.map(time), truths));
        }
        model.release();
      }
      return `${name}: ${perCent(earlier)} during, ${perCent(last)} at the end`;
    })
    .join('; ');
}

const studies = Object.fromEntries(
  Object.entries(SEAS).map(([name, sea]) => [name, () => compare(sea(folder))]),
);
for (const variable of ['salinity', 'temperature']) {
  studies[`${variable}-2h`] = () => moving(variable, 2, [0, 4, 8, 12, 16, 20]);
  studies[`${variable}-8h`] = () => moving(variable, 8, [0, 5, 10, 15]);
  studies[`${variable}-23h`] = () => moving(variable, 23, [0]);
}
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(studies))
  console.log(`${name}: ${await studies[name]()}`);
