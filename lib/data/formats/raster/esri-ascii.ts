import { InputError } from '#lib/core/input-error';
import { baseName, type ByteSource } from '../byte-source.js';
import type { Contents } from '../data-file.js';
import { decodeText } from '../decode-text.js';
import type { ReadContext } from '../read-options.js';
import { parseNumber } from '../table/numbers.js';
import { openProjection } from './projection.js';
import { axisOf, checkCells, rasterContents } from './raster.js';

const KEY = /^(ncols|nrows|[xy]ll(corner|cent(er|re))|cellsize|d[xy]|nodata(_value)?)$/i;

/** ESRI's ASCII grid, north row first. A .prj file beside it gives its coordinate system. */
export async function readEsriAscii(
  source: ByteSource,
  lines: Iterable<string>,
  context: ReadContext,
): Promise<Contents> {
  const { name, options } = context;
  const header = new Map<string, number>();
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw new InputError(`${name}: the header has no ${keys.join(' or ')}. Add it.`);
    return value;
  };
  let values: Float64Array | undefined;
  let [line, filled] = [0, 0];
  for (const text of lines) {
    line++;
    const words = text.split(/\s+/).filter(Boolean);
    if (words.length === 0) continue;
    if (!values && KEY.test(words[0])) {
      header.set(words[0].toLowerCase().replace('centre', 'center'), Number(words.at(1)?.replace(',', '.')));
      continue;
    }
    if (!values) checkCells(name, need('ncols'), need('nrows'));
    values ??= new Float64Array(need('ncols') * need('nrows'));
    const fill = header.get('nodata_value') ?? header.get('nodata');
    for (const word of words) {
      const value = parseNumber(word.replace(',', '.'));
      if (value === undefined)
        throw new InputError(`${name}, line ${line}: "${word.slice(0, 40)}" is not a number. Correct it.`);
      values[filled++] = value === fill ? NaN : value;
    }
  }
  const [columns, rows] = [need('ncols'), need('nrows')];
  if (!values || filled !== columns * rows)
    throw new InputError(
      `${name} has ${filled} values, and its header promises ${columns} × ${rows}. Copy or export it again.`,
    );

  const [dx, dy] = [need('dx', 'cellsize'), need('dy', 'cellsize')];
  const west = header.get('xllcenter') ?? need('xllcorner') + dx / 2;
  const south = header.get('yllcenter') ?? need('yllcorner') + dy / 2;
  const prj = source.sibling?.(`${baseName(source.name).replace(/\.[^.]*(\.gz)?$/, '')}.prj`);
  const crs = options.crs ?? (prj && decodeText(prj.read(0, 100_000)));
  const projection = crs ? await openProjection(name, crs) : undefined;
  const [xs, ys] = [axisOf(columns, west, dx), axisOf(rows, south + (rows - 1) * dy, -dy)];
  return rasterContents({ format: 'esri-ascii', xs, ys, values, projection }, context);
}
