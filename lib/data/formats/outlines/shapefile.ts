import { parseDbf, parseShp } from 'shpjs';
import { InputError } from '#lib/core/input-error';
import { baseName, type ByteSource } from '../byte-source.js';
import { wholeBytes } from '../compression.js';
import type { Contents } from '../data-file.js';
import { decodeText } from '../decode-text.js';
import { optionHint, type ReadContext } from '../read-options.js';
import { readFeatures } from './geojson.js';

const HEADER_BYTES = 100;

/** An ESRI shapefile. The .prj beside it gives its coordinate system, and the .dbf the values at its points. */
export function readShapefile(source: ByteSource, context: ReadContext): Promise<Contents> {
  const { name, options, warnings } = context;
  const beside = (ending: string): Uint8Array | undefined => {
    const stem = baseName(source.name).replace(/\.[^.]*$/, '');
    const other =
      source.sibling?.(`${stem}.${ending}`) ?? source.sibling?.(`${stem}.${ending.toUpperCase()}`);
    return other && wholeBytes(other);
  };
  if (/\.shx$/i.test(source.name))
    throw new InputError(`${name} is a shapefile's index. Name the .shp file beside it.`);
  const bytes = wholeBytes(source);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  checkRecords(name, view);

  const prj = beside('prj');
  const crs = options.crs ?? (prj && decodeText(prj).trim());
  if (!crs) {
    const [west, south, east, north] = [36, 44, 52, 60].map((at) => Math.abs(view.getFloat64(at, true)));
    const cure = `add ${optionHint('crs', 'EPSG:CODE')}`;
    if (Math.max(west, east) > 360 || Math.max(south, north) > 90)
      throw new InputError(`${name} is projected, and has no .prj with it. Zip that with it, or ${cure}.`);
    warnings.add(`It has no .prj with it, and is read as WGS84 degrees. If it is not, ${cure}.`);
  }
  const isPoints = view.getInt32(32, true) % 10 === 1;
  const dbf = isPoints ? beside('dbf') : undefined;
  const attributes = dbf ? parseDbf(checkedTable(name, dbf)) : [];
  const features = parseShp(bytes).map((geometry, k) => ({
    type: 'Feature',
    geometry,
    properties: attributes.at(k) ?? {},
  }));
  return readFeatures('shapefile', { type: 'FeatureCollection', features }, crs, context);
}

/** The parser stops without a word where a file is cut short, and trusts each record's counts. */
function checkRecords(name: string, view: DataView): void {
  const damaged = new InputError(
    `${name} is a shapefile that is cut short or damaged. Copy or export it again.`,
  );
  const end = view.byteLength < HEADER_BYTES ? Infinity : 2 * view.getUint32(24);
  if (end > view.byteLength) throw damaged;
  const hasParts = [3, 5].includes(view.getInt32(32, true) % 10);
  for (let at = HEADER_BYTES; at + 8 <= view.byteLength;) {
    const length = 2 * view.getUint32(at + 4);
    if (at + 8 + length > view.byteLength) throw damaged;
    const parts = hasParts && length >= 44 ? view.getUint32(at + 44, true) : 0;
    if (44 + 4 * parts > Math.max(44, length)) throw damaged;
    for (let part = 1; part < parts; part++)
      if (view.getInt32(at + 52 + 4 * part, true) < view.getInt32(at + 48 + 4 * part, true)) throw damaged;
    at += 8 + length;
  }
}

function checkedTable(name: string, dbf: Uint8Array): Uint8Array {
  const view = new DataView(dbf.buffer, dbf.byteOffset, dbf.length);
  if (dbf.length >= 32 && view.getUint32(4, true) * Math.max(1, view.getUint16(10, true)) <= dbf.length)
    return dbf;
  throw new InputError(`${name} has a .dbf that is cut short or damaged. Copy or export it again.`);
}
