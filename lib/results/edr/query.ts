// The query parameters of OGC API - Environmental Data Retrieval 1.1.
import { z } from 'zod';
import type { Bounds } from '#lib/data/formats/data-file';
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

function readCount(text: string, least: number, most: number): number {
  const count = readNumber(text, least, most);
  if (Number.isInteger(count)) return count;
  throw new InputError(`must be a whole number from ${least} to ${most}.`);
}

/** With six numbers, each corner has a depth. */
function readCube(text: string): Bounds & { z?: Choice } {
  const parts = text.split(',');
  if (parts.length !== 6) return readBox(text);
  const [west, south, top, east, north, bottom] = parts;
  const z = readChoice(Number(top) === Number(bottom) ? top : `${top}/${bottom}`, readDepth, false);
  return { ...readBox([west, south, east, north].join()), z };
}

function readUnit(text: string): number {
  const metres = new Map(Object.entries({ m: 1, km: 1000 })).get(text.toLowerCase());
  if (metres) return metres;
  throw new InputError('must be m or km.');
}

/** One value, a list, low/high with ".." for an open end, or Rcount/start/step. */
function readChoice(text: string, read: (item: string) => number, canRepeat: boolean): Choice {
  const parts = text.split('/');
  if (parts.length === 1) return { values: readList(text, read) };
  if (canRepeat && parts.length === 3 && parts[0].startsWith('R')) {
    const [count, start, step] = [readCount(parts[0].slice(1), 1, 500), read(parts[1]), read(parts[2])];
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
  .describe('Distance from the coords within which observations count. Default: 50 m');
const nearness = { within, 'within-units': parameter(readUnit).optional().describe('m, the default, or km') };
const positions = parameter((text) => readCount(text, 0, 10_000))
  .optional()
  .describe("How many of a model's values along this axis, with both ends. 0 for the campaign's own spacing");
const grid = {
  resolution: number(0.01, 1e6).optional().describe("Metres between a model's values"),
  'resolution-x': positions,
  'resolution-y': positions,
  'resolution-z': positions,
};

export const QUERY_SHAPES = {
  position: { coords: parameter(parsePoints), ...nearness },
  area: { coords: parameter(parsePolygons), ...grid },
  trajectory: { coords: parameter(parseLine), ...nearness },
  cube: { bbox: parameter(readCube), ...grid },
};

type Output<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export type EdrQuery = Output<typeof commonShape> &
  {
    [Type in keyof typeof QUERY_SHAPES]: { type: Type } & Output<(typeof QUERY_SHAPES)[Type]>;
  }[keyof typeof QUERY_SHAPES];

/** `z` overrides the depths of a box. */
export function verticalOf(query: EdrQuery): Choice | undefined {
  return query.z ?? (query.type === 'cube' ? query.bbox.z : undefined);
}
