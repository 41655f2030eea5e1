// Readings that are awkward in every way that an export or a query must survive.
import { seededRandom } from '#lib/core/numerics/random';
import { at, fjord } from './campaigns.js';
import { TOKEN } from './processes.js';

export const START = Date.UTC(2024, 5, 1) / 1000;
export const FORMULA = '=HYPERLINK("http://x";"ø, <b>")';
export const iso = (seconds) => new Date(1000 * (START + seconds)).toISOString();

export const SETTINGS = fjord({
  vehicles: [],
  attributes: { creator_name: 'Åse Nordmann', license: 'CC-BY-4.0' },
  field: {
    model: 'points',
    prior: 27,
    reference: 'auv',
    covariance: { kernel: 'exponential', sd: 1.5, range: { lateral: 300, depth: 4, time: 40_000 } },
  },
});

const { uniform } = seededRandom('survey');
const reading = (platform, k, seconds, values, place = at(600 * uniform(), 600 * uniform())) => ({
  ...{ id: `${platform}/${k}`, platform, time: iso(seconds), ...place, depth: 3 * uniform(), values },
});
const many = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/** Not in order of time. The glider has more than a page, all at a few times. */
export const READINGS = [
  ...many(60, (k) =>
    reading('auv', k, 12_000 - 200 * k + 0.125, {
      salinity: k === 7 ? -999 : k === 9 ? 42 : 26 + 2 * uniform(),
      temperature: 9 + uniform(),
    }),
  ),
  ...many(4500, (k) => reading('glider', k, 3600 * (k % 3), { oxygen: 250 + k / 7 })),
  reading(FORMULA, 0, 5, { time: 1, temp: -9999, oxygen_qc: 2, constructor: 3 }),
  reading('007', 0, 6, {}),
  reading('pacific', 0, 7, { oxygen: 1e-300 }, { lat: -17, lon: 179.9 }),
  reading('pacific', 1, 8, { oxygen: 0 }, { lat: -17, lon: -179.9 }),
];

export function fetchFrom({ url, fetch }, path, headers = {}) {
  return fetch(`${url}/api/v1/campaigns/${path}`, {
    headers: { authorization: `Bearer ${TOKEN}`, ...headers },
  });
}

export function byId(items) {
  return items.toSorted((a, b) => (a.id < b.id ? -1 : 1));
}

export const wkt = (places) => places.map(({ lat, lon }) => `${lon} ${lat}`).join();
