import { LocalFrame } from '#lib/core/geo/local-frame';

const SIDE = 1000;
export const frame = new LocalFrame({ lat: 63.45, lon: 10.4 });
export const at = (east, north) => frame.toLatLon({ east, north });

/** A front across a square kilometre, on five layers of `across` × `across` nodes. */
export function plumeCampaign({ across, vehicles, strategy }) {
  const plume = {
    mouth: at(500, 0),
    bearing: 0,
    length: 500,
    width: 2000,
    thickness: 20,
    source: 26,
    ambient: 30,
  };
  const covariance = { sd: 0.7, range: { lateral: 600, depth: 2 } };
  return {
    name: 'bench',
    area: {
      boundary: [at(0, 0), at(SIDE, 0), at(SIDE, SIDE), at(0, SIDE)],
      spacing: SIDE / (across - 1),
      depths: [0.5, 1, 1.5, 2, 2.5],
    },
    fields: { salinity: { prior: { plume }, covariance, noise: 0.2, threshold: 28 } },
    vehicles: Array.from({ length: vehicles }, (_, k) => ({
      name: `auv-${k}`,
      speed: 1.5,
      start: at(50 + 90 * k, 100),
      budget: { distance: 8000 },
      link: { type: 'http' },
      control: 'auto',
      strategy: { name: strategy },
    })),
  };
}
