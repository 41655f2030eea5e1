import { openCampaign } from '#lib/campaign/campaign';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { LINK_KINDS } from '#lib/links/registry';

export const ORIGIN = { lat: 63.45, lon: 10.4 };

export function at(east, north, origin = ORIGIN) {
  return new LocalFrame(origin).toLatLon({ east, north });
}

export function box(west, south, east, north, origin = ORIGIN) {
  return [at(west, south, origin), at(east, south, origin), at(east, north, origin), at(west, north, origin)];
}

export function ring(...coordinates) {
  return coordinates.map(([east, north]) => ({ east, north }));
}

/** 600 m square, with an island in the middle and one AUV. */
export function fjord({ vehicle = {}, field = {}, area = {}, origin = ORIGIN, ...rest } = {}) {
  const plume = {
    mouth: at(300, 0, origin),
    bearing: 0,
    length: 300,
    width: 400,
    thickness: 4,
    source: 22,
    ambient: 32,
  };
  return {
    name: 'fjord',
    area: {
      boundary: box(0, 0, 600, 600, origin),
      keepOut: [box(250, 250, 350, 350, origin)],
      spacing: 50,
      depths: [0.5, 1.5],
      ...area,
    },
    fields: {
      salinity: {
        prior: { plume },
        covariance: { sd: 1.5, range: { lateral: 300, depth: 4 } },
        noise: 0.2,
        threshold: 28,
        ...field,
      },
    },
    vehicles: [
      {
        name: 'auv-1',
        speed: 1.5,
        start: at(100, 100, origin),
        budget: { distance: 2000 },
        control: 'auto',
        strategy: { name: 'myopic' },
        ...vehicle,
      },
    ],
    ...rest,
  };
}

export function open(document, files = {}) {
  return openCampaign(document, async (name) => Buffer.from(files[name]), LINK_KINDS);
}
