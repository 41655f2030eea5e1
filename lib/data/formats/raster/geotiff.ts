import { GeoTIFF } from 'geotiff';
import { InputError } from '#lib/core/input-error';
import type { ByteSource } from '../byte-source.js';
import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { openProjection } from './projection.js';
import { axisOf, checkCells, rasterContents } from './raster.js';

const USER_DEFINED = 32_767;
const PIXEL_IS_POINT = 2;
/** By EPSG code. */
const VERTICAL_UNITS = new Map<unknown, string>([
  [9001, 'm'],
  [9002, 'ft'],
  [9003, 'US survey ft'],
  [9014, 'fathom'],
]);
/** Fill values that are written without being declared. */
const FILLS = [-9999, -99_999, -32_767, -32_768];

/** One band of a GeoTIFF: the first, or the one whose number `variable` gives. */
export async function readGeotiff(source: ByteSource, context: ReadContext): Promise<Contents> {
  const { name, options, warnings } = context;
  const image = await (await GeoTIFF.fromSource(sliceSource(source))).getImage();
  const [columns, rows, bands] = [image.getWidth(), image.getHeight(), image.getSamplesPerPixel()];
  checkCells(name, columns, rows);
  checkCells(name, image.getTileWidth(), image.getTileHeight());
  const band = /^\d+$/.test(options.variable ?? '') ? Number(options.variable) - 1 : 0;
  if (band < 0 || band >= bands)
    throw new InputError(`${name} has no band ${band + 1}. Choose from 1 to ${bands}.`);
  if (bands > 1)
    warnings.add(`Band ${band + 1} of ${bands} is read. In a campaign, variable: "2" picks another.`);

  const directory = image.getFileDirectory();
  const matrix = directory.getValue('ModelTransformation');
  const [tie, step] = [directory.getValue('ModelTiepoint'), directory.getValue('ModelPixelScale')];
  const affine =
    matrix ??
    (tie && step && [step[0], 0, 0, tie[3] - tie[0] * step[0], 0, -step[1], 0, tie[4] + tie[1] * step[1]]);
  if (!affine || affine[1] !== 0 || affine[4] !== 0)
    throw new InputError(
      `${name} is ${affine ? 'rotated' : 'not georeferenced'}. Export it north up with its position, as with gdalwarp.`,
    );
  const keys: Record<string, unknown> = image.getGeoKeys() ?? {};
  const half = keys.GTRasterTypeGeoKey === PIXEL_IS_POINT ? 0 : 0.5;
  const xs = axisOf(columns, affine[3] + half * affine[0], affine[0]);
  const ys = axisOf(rows, affine[7] + half * affine[5], affine[5]);
  const code =
    keys.ProjectedCSTypeGeoKey ?? (keys.GTModelTypeGeoKey === 1 ? undefined : keys.GeographicTypeGeoKey);
  const crs = options.crs ?? (typeof code === 'number' && code !== USER_DEFINED ? `EPSG:${code}` : undefined);

  const [stored] = await image.readRasters({ samples: [band] });
  const metadata = (await image.getGDALMetadata(band)) ?? {};
  const [scale, offset] = [Number(metadata.SCALE ?? 1), Number(metadata.OFFSET ?? 0)];
  const fill = image.getGDALNoData() ?? NaN;
  const fills = [fill, Math.fround(fill), ...FILLS];
  const values =
    stored instanceof Float32Array || stored instanceof Float64Array ? stored : Float32Array.from(stored);
  for (let k = 0; k < values.length; k++)
    values[k] = fills.includes(stored[k]) || Math.abs(stored[k]) > 1e30 ? NaN : stored[k] * scale + offset;
  const [unit = VERTICAL_UNITS.get(keys.VerticalUnitsGeoKey), description] = [
    metadata.UNITTYPE,
    metadata.DESCRIPTION,
  ].map((text) => (typeof text === 'string' && text ? text : undefined));
  const projection = crs ? await openProjection(name, crs) : undefined;
  return rasterContents({ format: 'geotiff', xs, ys, values, unit, description, projection }, context);
}

type Slices = Parameters<typeof GeoTIFF.fromSource>[0];

/** geotiff does not export the class of its sources, but uses only their methods. */
function sliceSource(source: ByteSource): { [Key in keyof Slices]: Slices[Key] } {
  const slice = ({ offset, length }: { offset: number; length: number }): ArrayBuffer => {
    if (offset >= source.size && length > 0) throw new Error('it is cut short');
    return new Uint8Array(source.read(offset, length)).buffer;
  };
  return {
    fileSize: source.size,
    fetch: (slices) => Promise.resolve(slices.map(slice)),
    fetchSlice: (wanted) => Promise.resolve({ ...wanted, data: slice(wanted) }),
    close: () => Promise.resolve(),
  };
}
