import { extname } from 'node:path';
import { isoTime } from '#lib/api/views';
import { FORMATS } from '#lib/data/formats/export/formats';
import { placedRows } from '#lib/data/formats/scattered';
import { InputError } from '#lib/core/input-error';
import { type BasisOptions, basisOf, DataClient, type Query } from './data-client.js';
import { openInput } from './open-input.js';
import { readPoints } from './read-points.js';

const OF_READINGS = ['variable', 'minDepth', 'maxDepth', 'bbox', 'polygon', 'flag'] as const;
/** For each thing that can be exported, its options and its formats. */
const KINDS = {
  readings: { options: OF_READINGS, formats: ['csv', 'geojson', 'parquet', 'netcdf', 'og1', 'erddap'] },
  bins: { options: [...OF_READINGS, 'timeBin', 'depthBin'], formats: ['csv'] },
  tracks: { options: [], formats: ['kml'] },
  'a grid': { options: ['field', 'bbox', 'spacing', 'depth', 'time'], formats: ['csv', 'netcdf', 'geotiff'] },
  'a point': { options: ['field', 'point', 'depth', 'time'], formats: ['csv'] },
  'a section': { options: ['field', 'line', 'stations', 'depth', 'time'], formats: ['csv'] },
  'a trajectory': { options: ['field', 'at'], formats: ['csv'] },
} as const;

type Kind = keyof typeof KINDS;
type Choice = (typeof KINDS)[Kind]['options'][number];
export type ExportOptions = BasisOptions & Partial<Record<Choice | 'output' | 'format', string>>;

export async function exportData(options: ExportOptions): Promise<void> {
  const { output, field, point, polygon, at } = options;
  const format = options.format ?? formatOf(output);
  const kind = kindOf(options, format);
  check(kind, options, format);
  const query: Query = { ...basisOf(options), format };
  for (const name of KINDS[kind].options)
    if (!['field', 'point', 'at'].includes(name)) query[name] = options[name];
  if (polygon !== undefined) query.polygon = await polygonText(polygon);
  if (point !== undefined) {
    if (point.split(',').length !== 2)
      throw new InputError('--point: give decimal degrees, as in 63.45,10.41.');
    [query.lat, query.lon] = point.split(',');
  }
  const points = at === undefined ? undefined : readPoints(await openInput(at), 0);
  const body = points && {
    points: points.map(({ time, ...place }) => ({
      ...place,
      time: time === undefined ? undefined : isoTime(time),
    })),
  };

  const model = `fields/${encodeURIComponent(field ?? '')}/estimates`;
  const paths: Record<Kind, string> = {
    readings: 'observations',
    bins: 'observations/bins',
    tracks: 'tracks',
    'a grid': `${model}/cube`,
    'a point': `${model}/point`,
    'a section': `${model}/section`,
    'a trajectory': `${model}/trajectory`,
  };
  await DataClient.use(options, (client) => client.download(output, paths[kind], query, body));
}

function formatOf(output: string | undefined): string {
  const ending = extname(output ?? '')
    .slice(1)
    .toLowerCase()
    .replace('tiff', 'tif')
    .replace('nc4', 'nc');
  const found = Object.entries(FORMATS).find(([, [own]]) => own === ending);
  if (found || !ending) return found?.[0] ?? 'csv';
  throw new InputError(
    `--output: ".${ending}" names no format. End it in .csv, .geojson, .parquet, .nc, .tif or .kml, or add --format.`,
  );
}

function kindOf({ field, point, line, at, timeBin, depthBin }: ExportOptions, format: string): Kind {
  if (field !== undefined) return point ? 'a point' : line ? 'a section' : at ? 'a trajectory' : 'a grid';
  return format === 'kml' ? 'tracks' : (timeBin ?? depthBin) ? 'bins' : 'readings';
}

function check(kind: Kind, options: ExportOptions, format: string): void {
  const own: { options: readonly string[]; formats: readonly string[] } = KINDS[kind];
  const hint = options.field === undefined ? ' For a model, add --field.' : '';
  if (!own.formats.includes(format))
    throw new InputError(
      `--format: ${kind} cannot be written as ${format}. Use ${own.formats.join(', ')}.${hint}`,
    );
  const stray = Object.values(KINDS)
    .flatMap((other) => other.options)
    .find((name) => options[name] !== undefined && !own.options.includes(name));
  if (stray)
    throw new InputError(
      `--${stray.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)} does not apply to ${kind}. Leave it out.${hint}`,
    );
  if (
    options.output === undefined &&
    process.stdout.isTTY &&
    ['parquet', 'netcdf', 'og1', 'geotiff'].includes(format)
  )
    throw new InputError(`${format} is not text. Name a file with --output.`);
}

async function polygonText(given: string): Promise<string> {
  if (/^\s*(multi)?polygon\s*\(/i.test(given)) return given;
  const file = await openInput(given);
  const polygons = file.polygons?.() ?? [{ outer: placedRows(file), holes: [] }];
  const parts = polygons.map(({ outer, holes }) =>
    [outer, ...holes]
      .map(
        (ring) =>
          `(${ring.map(({ lat, lon }) => `${Number(lon.toFixed(6))} ${Number(lat.toFixed(6))}`).join()})`,
      )
      .join(),
  );
  return `MULTIPOLYGON((${parts.join('),(')}))`;
}
