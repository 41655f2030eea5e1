// The seas that `auto` is scored on. Each has a campaign, whose covariance is the one that `auto` is compared with.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readCampaign } from '../support/read-campaign.js';

export const shared = (path) => resolve('../shared', path);

export const box = (south, west, north, east) => [
  { lat: south, lon: west },
  { lat: south, lon: east },
  { lat: north, lon: east },
  { lat: north, lon: west },
];

function plume(file, strategy, truth) {
  const campaign = readCampaign(shared(`campaigns/${file}.yaml`));
  if (truth) campaign.simulation.truth.salinity = truth;
  return { campaign, strategy };
}

/** The field is not called bathymetry, so `auto` has to learn that it stands still. */
function lake(name, crs, spacing, sd, lateral) {
  const raster = { file: shared(`data/lakes/${name}_depth.derived.asc`), crs };
  const campaign = {
    name,
    area: { boundary: raster, spacing },
    fields: { bed: { prior: 'estimate', covariance: { sd, range: { lateral } }, noise: 0.01 * sd } },
    vehicles: [{ name: 'boat', kind: 'asv', speed: 1, budget: { distance: 500 * spacing } }],
    simulation: { truth: { bed: raster } },
  };
  return { campaign, strategy: { name: 'lawnmower' }, isFitted: true };
}

/** A day's scene as a table. */
export function bloomFile(folder, day) {
  const [[, ...lons], ...rows] = readFileSync(
    shared(`data/chlorophyll/baltic-2021-04-${day}.derived.csv`),
    'utf8',
  )
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const cells = rows.flatMap(([lat, ...values]) =>
    values.flatMap((value, k) => (value === 'NaN' ? [] : [`${lat},${lons[k]},${value}`])),
  );
  const file = join(folder, `bloom-${day}.csv`);
  writeFileSync(file, ['lat,lon,chlorophyll', ...cells].join('\n'));
  return file;
}

function bloom(folder, day, likelihood) {
  const file = bloomFile(folder, day);
  const chlorophyll = {
    ...likelihood,
    prior: 'estimate',
    covariance: { sd: 1, range: { lateral: 5000 } },
    noise: 0.05,
  };
  const campaign = {
    name: 'bloom',
    area: { boundary: box(61.52, 21.05, 61.68, 21.33), spacing: 400 },
    fields: { chlorophyll },
    vehicles: [{ name: 'boat', kind: 'asv', speed: 2, budget: { distance: 120_000 } }],
    simulation: { truth: { chlorophyll: { file } } },
  };
  return { campaign, strategy: { name: 'lawnmower' }, isFitted: true };
}

const steep = { name: 'lawnmower', swing: 60 };
const logarithmic = { likelihood: 'lognormal', floor: 0.01 };

export const SEAS = {
  steep: () => ({ ...plume('nidelva-other-day', steep), replicates: 12 }),
  'steep-across': () => ({ ...plume('nidelva-other-day', { ...steep, bearing: 132.4 }), replicates: 12 }),
  drawn: () => ({ ...plume('nidelva-other-day', steep, 'draw'), replicates: 8 }),
  'drawn-3d': () => ({ ...plume('nidelva-3d', { name: 'lawnmower' }), replicates: 8 }),
  slivso: () => lake('slivso', 'EPSG:25832', 30, 1, 795),
  longlake: () => lake('longlake', 'EPSG:26920', 25, 0.5, 400),
  tahoe: () => lake('tahoe', 'EPSG:32610', 500, 150, 10_000),
  bloom: (folder) => bloom(folder, 14, logarithmic),
  'bloom-next-day': (folder) => bloom(folder, 15, logarithmic),
  'bloom-linear': (folder) => bloom(folder, 15, {}),
};
