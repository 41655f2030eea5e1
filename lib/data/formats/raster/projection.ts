import proj4 from 'proj4';
import { InputError } from '#lib/core/input-error';
import { DEGREES, type Projection } from './degrees.js';

/** From an EPSG code, a PROJ string or WKT. Nothing is fetched. */
export async function openProjection(file: string, crs: string): Promise<Projection> {
  const code = /^(?:.*EPSG:[\d.]*?:?)?(\d{4,6})$/i.exec(crs.trim())?.[1];
  if (code === '4326' || /^WGS ?84$|CRS:?84$/i.test(crs)) return DEGREES;
  try {
    const converter = proj4(code ? await definitionOf(code) : crs, 'WGS84');
    return {
      toXY: ({ lat, lon }) => converter.inverse([lon, lat]),
      toLatLon(x, y) {
        const [lon, lat] = converter.forward([x, y]);
        return { lat, lon };
      },
    };
  } catch {
    throw new InputError(
      `${file}: the coordinate system "${crs.slice(0, 80)}" is not known. Set crs to an EPSG code such as EPSG:25832, a PROJ string or WKT.`,
    );
  }
}

async function definitionOf(code: string): Promise<string> {
  const entry = (await import(`epsg-index/s/${code}.json`, { with: { type: 'json' } })) as {
    default: { proj4: string };
  };
  return entry.default.proj4;
}
