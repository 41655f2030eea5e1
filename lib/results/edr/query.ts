// The query parameters of OGC API - Environmental Data Retrieval 1.1.
import { z } from 'zod';
import { InputError } from '#lib/core/input-error';
import {
  listOf,
  number,
  parameter,
  readBox,
  readDepth,
  readList,
  readNumber,
  readTime,
} from '#lib/data/selections/parameters';
import { readVariable } from '#lib/data/selections/selection';
import { parseLine, parsePoints, parsePolygons } from '#lib/data/selections/wkt';

export const CRS84 = 'http://www.opengis.net/def/crs/OGC/1.3/CRS84';
export const OUTPUT_FORMATS = ['CoverageJSON', 'GeoJSON'] as const;
export const QUERY_TYPES = ['position', 'area', 'trajectory', 'cube'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** Some values, or all from one to another. An open end is undefined. */
export type Choice = { values: number[] } | { from: number | undefined; to: number | undefined };

/** One value, a list, low/high with ".." for an open end, or Rcount/start/step. */
function readChoice(text: string, read: (item: string) => number, canRepeat: boolean): Choice {
  const parts = text.split('/');
  if (parts.length === 1) return { values: readList(text, read) };
  if (canRepeat && parts.length === 3 && parts[0].startsWith('R')) {
    const [count, start, step] = [readNumber(parts[0].slice(1), 1, 500), read(parts[1]), read(parts[2])];
    return { values: Array.from({ length: count }, (_, k) => start + k * step) };
  }
  if (parts.length > 2) throw new InputError('must be one value, a list with commas, or first/last.');
  const [from, to] = parts.map((end) => (end === '' || end === '..' ? undefined : read(end)));
  if ((from ?? -Infinity) > (to ?? Infinity)) throw new InputError('ends before it starts. Give first/last.');
  return { from, to };
}

function readFormat(text: string): OutputFormat {
  const key = text.toLowerCase().replace(/[^a-z]/g, '');
  if (/^(json|(application(prs|vnd))?cov(erage)?json)$/.test(key)) return 'CoverageJSON';
  if (/^(application)?geojson$/.test(key)) return 'GeoJSON';
  throw new InputError(`must be ${OUTPUT_FORMATS.join(' or ')}.`);
}

function readCrs(text: string): string {
  if ([CRS84, 'CRS84', 'CRS:84', 'OGC:CRS84'].includes(text)) return CRS84;
  throw new InputError(`must be ${CRS84}, which is longitude and latitude.`);
}

export const commonShape = {
  z: parameter((text) => readChoice(text, readDepth, true))
    .optional()
    .describe('Depth in metres, positive down'),
  datetime: parameter((text) => readChoice(text, readTime, false)).optional(),
  'parameter-name': listOf(readVariable).optional(),
  // OWSLib's spelling.
  parameter_names: listOf(readVariable).optional().describe('The same as parameter-name'),
  crs: parameter(readCrs).optional(),
  f: parameter(readFormat)
    .optional()
    .describe('CoverageJSON or GeoJSON. Default: by the Accept header, or else the first'),
  limit: number(1, 10_000).optional().describe('Of observations in a page. Default: 1000'),
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, 'must come from the "next" link of an earlier page.')
    .transform(Number)
    .optional(),
};

const within = number(0.01, 1e6)
  .optional()
  .describe('Metres from the coords within which observations count. Default: 50');
const resolution = number(0.01, 1e6).optional().describe("Metres between a model's values");

export const QUERY_SHAPES = {
  position: { coords: parameter(parsePoints), within },
  area: { coords: parameter(parsePolygons), resolution },
  trajectory: { coords: parameter(parseLine), within },
  cube: { bbox: parameter(readBox), resolution },
};

type Output<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export type EdrQuery = Output<typeof commonShape> &
  {
    [Type in keyof typeof QUERY_SHAPES]: { type: Type } & Output<(typeof QUERY_SHAPES)[Type]>;
  }[keyof typeof QUERY_SHAPES];
