import { z } from 'zod';
import type { Bounds, Polygon } from '#lib/data/formats/data-file';
import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { FLAG, flagsOf } from '#lib/data/quality/usable-values';
import { refuse } from '#lib/core/schema/problems';
import { name, text } from '#lib/core/schema/values';
import type { Observation } from '#proto/events';
import { listOf, parameter, readBox, readDepth, readTime, repeatable } from './parameters.js';
import { parsePolygons } from './wkt.js';

export const positions = z
  .enum(['reported', 'corrected'])
  .optional()
  .describe('As reported, which is the default, or with the corrections of underwater tracks');
export type Positions = z.output<typeof positions>;

/** Which values of which readings. Every limit includes its ends. */
export interface Selection {
  platform?: string[];
  variable?: string[];
  /** Control narrows platform, from and to by it. */
  sortie?: number;
  from?: number;
  to?: number;
  minDepth?: number;
  maxDepth?: number;
  /** Besides the limits above, within any one of these ranges. */
  depths?: [number, number][];
  times?: [number, number][];
  bbox?: Bounds;
  polygon?: Polygon[];
  /** Within so many metres of any of these points or lines. */
  near?: { paths: LatLon[][]; metres: number };
  flag?: number[];
  positions?: Positions;
}

export const UNFAILED = [FLAG.pass, FLAG.notEvaluated, FLAG.suspect];

export function readVariable(item: string): string {
  if (name.safeParse(item).success) return item;
  throw new InputError(`"${item.slice(0, 70)}" is not the name of a variable.`);
}

function readSortie(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InputError('must be the number of a sortie, from 1.');
}

function readFlag(item: string): number {
  const found = Object.entries(FLAG).find(([word, flag]) => item === word || item === String(flag));
  if (found) return found[1];
  throw new InputError('must be among pass, notEvaluated, suspect and fail, or their numbers 1 to 4.');
}

export const selectionShape = {
  platform: repeatable(text(200)).optional().describe('Repeat it for several'),
  variable: listOf(readVariable).optional().describe('Separated by commas'),
  sortie: parameter(readSortie)
    .optional()
    .describe("Only this sortie's vehicle, from its launch to its recovery"),
  from: parameter(readTime).optional().describe('ISO 8601, included'),
  to: parameter(readTime).optional().describe('ISO 8601, included'),
  minDepth: parameter(readDepth).optional(),
  maxDepth: parameter(readDepth).optional(),
  bbox: parameter(readBox).optional().describe('west,south,east,north'),
  polygon: parameter(parsePolygons).optional().describe('A POLYGON or MULTIPOLYGON in well-known text'),
  flag: listOf(readFlag).optional().describe('Among pass, notEvaluated, suspect and fail, or 1 to 4'),
  positions,
};

export function checkSelection({ from, to, minDepth, maxDepth }: Selection): void {
  if ((from ?? -Infinity) > (to ?? Infinity)) refuse(['from'], 'is later than to. Swap them.');
  if ((minDepth ?? -Infinity) > (maxDepth ?? Infinity))
    refuse(['minDepth'], 'is below maxDepth. Depth is positive down.');
}

/** The reading with only the values that are selected. */
export function narrowed<Reading extends Observation>(
  reading: Reading,
  { variable, flag }: Selection,
): Reading {
  if (!variable && !flag) return reading;
  const flags = flagsOf(reading);
  const kept = Object.entries(reading.values).filter(
    ([key]) => (variable?.includes(key) ?? true) && (flag?.includes(flags[key]) ?? true),
  );
  const values = Object.fromEntries(kept);
  const findings = reading.quality?.findings.filter(({ quantity }) => Object.hasOwn(values, quantity));
  return { ...reading, values, quality: findings && { findings } };
}
