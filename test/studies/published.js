// The studies behind docs/studies.md: `npm run studies -- [--replicates N] [--seed S] [--jobs N] [NAME]...`. Those on real data need ../shared.
import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import process from 'node:process';
import { parseArgs } from 'node:util';
import { readCampaign, withTrueCovariances } from '../support/read-campaign.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    replicates: { type: 'string', default: '100' },
    jobs: { type: 'string' },
    seed: { type: 'string' },
    motion: { type: 'string', default: 'ideal' },
  },
});
const folder = mkdtempSync(join(tmpdir(), 'halocline-studies-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const shared = (path) => resolve('../shared', path);

function study(title, campaign, strategies, metrics, { budget, replicates = values.replicates } = {}) {
  const file = join(folder, 'campaign.json');
  writeFileSync(
    file,
    JSON.stringify({
      ...campaign,
      study: {
        ...campaign.study,
        motion: values.motion,
        strategies: strategies ?? campaign.study.strategies,
      },
    }),
  );
  const flags = Object.entries({ replicates, budget, jobs: values.jobs, seed: values.seed }).flatMap(
    ([flag, value]) => (value ? [`--${flag}`, String(value)] : []),
  );
  const labels = Object.keys(strategies ?? {}).flatMap((label) => ['--strategy', label]);
  const output = execFileSync(
    process.execPath,
    ['dist/bundle/main.js', 'study', file, '--json', ...flags, ...labels],
    { stdio: ['ignore', 'pipe', 'pipe'] },
  );
  const results = JSON.parse(output).strategies;
  const round = (value = 0) => Number(value.toPrecision(3));
  console.log(`\n${title} (${replicates} replicates)`);
  for (const [label, { final, standardError, difference, percentiles, curve }] of Object.entries(results)) {
    const paired = (key) =>
      difference ? ` (${round(difference.mean[key])} ± ${round(difference.standardError?.[key])})` : '';
    const cells = metrics.map(
      (key) =>
        `${key} ${round(final[key])} ± ${round(standardError?.[key])}${paired(key)}, median ${round(percentiles.p50[key])}, at first ${round(curve[0][key])}`,
    );
    console.log(
      `  ${label}: ${Math.round(final.distance)} m in ${Math.round(final.time)} s; ${cells.join('; ')}`,
    );
  }
  return results;
}

const [lookahead, lawnmower, myopic] = ['lookahead', 'lawnmower', 'myopic'].map((name) => ({ name }));
const nidelva = () => readCampaign(shared('campaigns/nidelva-3d.yaml'));
/** Where the truth is a file, replicates differ only by noise and chance. */
const few = { replicates: Math.ceil(values.replicates / 5) };

function lake(title, file, crs, spacing, range, sd) {
  const campaign = readCampaign(shared('campaigns/lake-slivso.yaml'));
  const raster = { file: shared(`data/lakes/${file}_depth.derived.asc`), crs };
  campaign.area = { boundary: raster, spacing };
  campaign.simulation.truth.bathymetry = raster;
  Object.assign(campaign.fields.bathymetry.covariance, { sd, range: { lateral: range } });
  campaign.vehicles[0].budget.distance = 500 * spacing;
  const { 'on-the-way': onTheWay } = campaign.study.strategies;
  tenPerCent(study(title, campaign, { lawnmower, lookahead, onTheWay }, ['relativeError'], few));
}

function tenPerCent(results) {
  for (const [label, { curve }] of Object.entries(results)) {
    console.log(
      `  ${label} first has 10% error by ${Math.round(curve.find(({ relativeError }) => relativeError <= 0.1)?.distance ?? Infinity)} m`,
    );
  }
}

const REAL = {
  plume() {
    const campaign = nidelva();
    const { 'myopic-3d': in3d, 'myopic-2d': in2d } = campaign.study.strategies;
    const results = study(
      'Nidelva, 4000 m',
      campaign,
      { lawnmower, steepLawnmower: { ...lawnmower, swing: 83 }, in3d, in2d },
      ['ibv', 'rmse'],
    );
    for (const [label, { curve }] of Object.entries(results))
      console.log(`  ${label} has an IBV of ${Math.round(curve[5].ibv)} after 1000 m, or about 20 steps`);
  },
  shorter() {
    const campaign = nidelva();
    for (const budget of [3200, 2400])
      study(`Nidelva, ${budget} m`, campaign, { lookahead }, ['ibv', 'rmse'], { budget });
  },
  otherDay() {
    const campaign = readCampaign(shared('campaigns/nidelva-other-day.yaml'));
    const lawnmowers = Object.entries(campaign.study.strategies).filter(
      ([, { name }]) => name === 'lawnmower',
    );
    const metrics = ['classificationError'];
    study(
      'Another day, 3000 m, with its own parameters',
      campaign,
      Object.fromEntries(lawnmowers),
      metrics,
      few,
    );
    Object.assign(campaign.fields.salinity, { covariance: 'auto' });
    study('Another day, 1950 m, with auto', campaign, { lookahead }, metrics, { ...few, budget: 1950 });
  },
  displaced() {
    const campaign = nidelva();
    const [heading, ...rows] = readFileSync(campaign.fields.salinity.prior.file, 'utf8').trim().split('\n');
    for (const [side, north, east] of [
      ['north', 200, 0],
      ['east', 0, 200],
      ['south', -200, 0],
      ['west', 0, -200],
    ]) {
      const moved = rows.map((row) =>
        row
          .split(',')
          .map((cell, k) => Number(cell) + ([north / 111_470, east / 49_890][k] ?? 0))
          .join(),
      );
      writeFileSync(join(folder, 'truth.csv'), [heading, ...moved].join('\n'));
      campaign.simulation.truth.salinity = { file: 'truth.csv', outside: 'nearest' };
      study(
        `Nidelva, the truth 200 m ${side} of the prior`,
        campaign,
        { lawnmower, myopic, lookahead },
        ['ibv', 'classificationError'],
        few,
      );
    }
  },
  gmrf: () => study('GMRF', readCampaign(shared('campaigns/nidelva-gmrf.yaml')), undefined, ['ibv']),
  stationary() {
    const campaign = readCampaign(shared('campaigns/nidelva-gmrf.yaml'));
    const { salinity } = campaign.fields;
    const spde = JSON.parse(readFileSync(shared('data/nidelva/sinmod-45x45x7/spde-parameters.derived.json')));
    const varying = { ...salinity, spde };
    campaign.simulation.truth.salinity = { drawFrom: 'varying' };
    for (const [title, field] of Object.entries({
      'the true model': varying,
      'a stationary model': salinity,
    })) {
      const fields = { salinity: field, varying };
      study(
        `Seas with the published weights, and ${title}`,
        { ...campaign, fields },
        { myopic: campaign.study.strategies.myopic },
        ['ibv', 'rmse', 'classificationError'],
        few,
      );
    }
  },
  valley: () =>
    study('Cost valley', readCampaign(shared('campaigns/nidelva-cost-valley.yaml')), undefined, ['ibv']),
  fleet() {
    const campaign = nidelva();
    study('One vehicle, 4000 m', campaign, { lookahead }, ['ibv']);
    campaign.vehicles = ['a', 'b', 'c'].map((name) => ({ ...campaign.vehicles[0], name, link: undefined }));
    study(
      'Three from one start, 1600 m each',
      campaign,
      { apart: { ...lookahead, coordinate: false }, together: lookahead },
      ['ibv'],
      { budget: 1600 },
    );
  },
  slivso: () => lake('Slivsø', 'slivso', 'EPSG:25832', 30, 795, 1),
  plain() {
    const campaign = readCampaign(shared('campaigns/lake-slivso.yaml'));
    const plain = campaign.study.strategies['gp-ucb'];
    tenPerCent(
      study('Slivsø, read only at targets', campaign, { plain }, ['relativeError'], {
        ...few,
        budget: 200_000,
      }),
    );
  },
  // The same number of cells in the budget and in the range as on Slivsø. Tahoe's file has no georeference, so it is put in a UTM zone.
  longlake: () => lake('Long Lake', 'longlake', 'EPSG:26920', 22, 583, 0.5),
  tahoe: () => lake('Lake Tahoe', 'tahoe', 'EPSG:32611', 500, 13_250, 150),
};

const EXAMPLES = {
  gradients() {
    const campaign = withTrueCovariances(readCampaign('examples/gradient-front.yaml'));
    const metrics = ['steepRegions', 'largestGradient'];
    study('Gradients', campaign, undefined, metrics);
    Object.assign(campaign.fields.salinity.prior.plume, { length: 600, width: 2000, source: 12 });
    study('Gradients, with a front gentler than the random field', campaign, undefined, metrics);
  },
  hotspots() {
    const campaign = withTrueCovariances(readCampaign('examples/chlorophyll.yaml'));
    const metrics = ['hotspotTime', 'clusterExploration'];
    study('Hotspots', campaign, undefined, metrics);
    study(
      'Hotspots, with a yo-yo as steep as the others’',
      campaign,
      { steep: { ...lawnmower, swing: 1 } },
      metrics,
    );
  },
  tailings() {
    const campaign = withTrueCovariances(readCampaign('examples/tailings.yaml'));
    study('Tailings, with advection', campaign, undefined, ['meanAbsoluteError']);
    const moving = campaign.fields.turbidity;
    campaign.fields = { turbidity: { ...moving, model: 'grid', advection: undefined }, moving };
    campaign.simulation = { truth: { turbidity: { drawFrom: 'moving' } } };
    study('Tailings, the same seas with a model that ignores the current', campaign, undefined, [
      'meanAbsoluteError',
    ]);
  },
};

if (!existsSync(shared('data')))
  console.error(`Without ../shared these are left out: ${Object.keys(REAL).join(', ')}.`);
const studies = { ...(existsSync(shared('data')) && REAL), ...EXAMPLES };
for (const name of positionals.length > 0 ? positionals : Object.keys(studies)) {
  if (!studies[name])
    throw new Error(`There is no study "${name}". There are: ${Object.keys(studies).join(', ')}.`);
  const started = Date.now();
  studies[name]();
  console.error(`${name} took ${Math.round((Date.now() - started) / 1000)} s.`);
}
