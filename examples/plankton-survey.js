// Prints a simulated day's readings for plankton.yaml as CSV: node examples/plankton-survey.js [SEED] > survey.csv
import { readFileSync } from 'node:fs';
import process from 'node:process';
import { URL } from 'node:url';
import { parse } from 'yaml';
import { openCampaign } from '#lib/campaign/campaign';
import { EXAMPLE_PLAN, planktonSurvey } from '#lib/simulation/studies/plankton-survey';
import { LINK_KINDS } from '#lib/links/registry';

const campaign = await openCampaign(
  parse(readFileSync(new URL('plankton.yaml', import.meta.url), 'utf8')),
  undefined,
  LINK_KINDS,
);
const { observations } = planktonSurvey(campaign, EXAMPLE_PLAN, Number(process.argv[2] ?? 1));
const fields = campaign.fields.map(({ name }) => name);
const rows = observations.map(({ platform, time, lat, lon, depth, values }) => [
  platform,
  new Date(1000 * time).toISOString(),
  ...[lat.toFixed(7), lon.toFixed(7), depth.toFixed(2)],
  ...fields.map((name) => values[name]),
]);
process.stdout.write(
  [['platform', 'time', 'lat', 'lon', 'depth', ...fields], ...rows].map((row) => `${row.join()}\n`).join(''),
);
