// The bench's seas, which no kernel drew. Every model is `auto`, and is not told the sensor's noise.
import { resolveSeries } from '#lib/campaign/resolve-series';
import { lerp } from '#lib/core/numerics/scalar';
import { readCampaign } from '../support/read-campaign.js';
import { bloomFile, box, shared } from './auto-seas.js';

const salinity = (path) => ({ file: shared(`data/nidelva/${path}.csv`), variable: 'salinity' });
/** Three fields of an ocean model, for the same river's plume on different days. */
const PLUMES = {
  wide: salinity('prior-50x45x6/prior.derived'),
  shore: salinity('sinmod-45x45x7/data_mu_truth'),
  thin: salinity('prior-25x25x5/prior.derived'),
};
const areaOf = (campaign) => readCampaign(shared(`campaigns/${campaign}.yaml`)).area;
const at = (lat, lon) => ({ lat, lon });

function sea(area, name, field, truth, vehicle, distance) {
  return {
    area,
    fields: { [name]: field },
    vehicles: [{ name: 'one', speed: 1.5, ...vehicle, budget: { distance } }],
    simulation: { truth: { [name]: truth } },
  };
}

function plume(area, forecast, truth, threshold, start, distance, vehicle) {
  const field = { threshold, ...(forecast && { prior: { ...PLUMES[forecast], outside: 'nearest' } }) };
  return { campaign: sea(area, 'salinity', field, PLUMES[truth], { start, ...vehicle }, distance) };
}

/** The truth moves on hour by hour from `hour`. A forecast is the model's field of another hour. */
function fjord(name, hour, forecastHour, threshold, start, distance) {
  const file = { file: shared('data/ocean-models/norfjords_24h.nc'), outside: 'nearest' };
  const timeAt = (hours) => new Date(Date.UTC(2015, 8, 1, 1 + hours)).toISOString();
  const area = { boundary: box(59.0295, 5.67, 59.036, 5.6853), spacing: 40, depths: [1, 3, 5, 7] };
  const field = {
    threshold,
    ...(forecastHour !== undefined && { prior: { ...file, time: timeAt(forecastHour) } }),
  };
  const moving = (campaign) => {
    const { steps } = resolveSeries(file, name, [], campaign, campaign.files);
    return (place) => {
      const hours = hour + (place.time ?? 0) / 3600;
      const step = Math.floor(hours);
      return lerp(steps[step](place), steps[step + 1](place), hours - step);
    };
  };
  return { campaign: sea(area, name, field, { ...file, time: timeAt(hour) }, { start }, distance), moving };
}

function bloom(folder, boundary, day, forecastDay, threshold, start, distance) {
  const scene = (of) => ({ file: bloomFile(folder, of), outside: 'nearest' });
  const field = {
    likelihood: 'lognormal',
    floor: 0.01,
    threshold,
    ...(forecastDay && { prior: scene(forecastDay) }),
  };
  const vehicle = { kind: 'asv', speed: 2, start };
  return { campaign: sea({ boundary, spacing: 500 }, 'chlorophyll', field, scene(day), vehicle, distance) };
}

function lake(name, crs, spacing, threshold, distance) {
  const raster = { file: shared(`data/lakes/${name}_depth.derived.asc`), crs };
  const area = { boundary: raster, spacing };
  return { campaign: sea(area, 'bathymetry', { threshold }, raster, { kind: 'asv' }, distance) };
}

const onboard = { link: { type: 'onboard' } };

/** The planner is tuned on these. */
export const TUNING = {
  plume: () => plume(areaOf('nidelva-other-day'), 'wide', 'shore', 26.5, at(63.449, 10.4186), 3000, onboard),
  'plume-reversed': () =>
    plume(areaOf('nidelva-other-day'), 'shore', 'wide', 25.5, at(63.4595, 10.4085), 2200),
  'plume-blind': () =>
    plume(
      { ...areaOf('nidelva-gmrf'), spacing: 64, depths: [0.5, 1.5, 2.5, 3.5] },
      undefined,
      'wide',
      27,
      at(63.4575, 10.437),
      5000,
    ),
  'plume-wrong': () =>
    plume({ ...areaOf('nidelva-3d'), spacing: 50 }, 'wide', 'thin', 26, at(63.4545, 10.427), 3000),
  fjord: () => fjord('salinity', 9, 3, 32.4, at(59.03, 5.671), 2500),
  bloom: (folder) => bloom(folder, box(61.52, 21.05, 61.68, 21.33), 15, 14, 6, at(61.53, 21.06), 60_000),
  slivso: () => lake('slivso', 'EPSG:25832', 40, 2, 8000),
  tahoe: () => lake('tahoe', 'EPSG:32610', 700, undefined, 160_000),
};

/** These were named before any tuning, and are run only to report. */
export const SET_ASIDE = {
  'plume-thin-forecast': () =>
    plume(areaOf('nidelva-other-day'), 'thin', 'shore', 27.2, at(63.4555, 10.4005), 3500),
  'fjord-temperature': () => fjord('temperature', 3, undefined, 14.52, at(59.0355, 5.684), 3000),
  'bloom-blind': (folder) =>
    bloom(folder, box(61.62, 21.08, 61.78, 21.36), 14, undefined, 4, at(61.77, 21.1), 80_000),
  longlake: () => lake('longlake', 'EPSG:26920', 30, undefined, 7000),
};

/** Two bearings with three yo-yos each, or four bearings where there is one layer. */
export function lawnmowersFor({ bearing, spacing, depths }) {
  const swings =
    depths.length > 1 ? [depths.length - 1, 1.5, 0.75].map((cells) => cells * spacing) : [undefined];
  const turns = depths.length > 1 ? [0, 90] : [0, 45, 90, 135];
  return Object.fromEntries(
    turns.flatMap((turn) =>
      swings.map((swing) => [
        `${turn}°${swing ? `, ${Math.round(swing)} m` : ''}`,
        { name: 'lawnmower', bearing: (bearing + turn) % 360, swing },
      ]),
    ),
  );
}
