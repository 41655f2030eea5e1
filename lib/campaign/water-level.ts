import { z } from 'zod';
import { firstWhere } from '#lib/core/numerics/bisect';
import { clamp } from '#lib/core/numerics/scalar';
import { fileKeys } from '#lib/core/schema/file-keys';
import { refuse } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { instant } from '#lib/core/schema/values';
import { type Level, readWaterLevels } from '#lib/data/formats/water-levels';
import type { CampaignFiles } from './campaign-files.js';

/** The quantity that a water level reduces. */
export const SOUNDINGS = 'bathymetry';
const HOUR = 3600;

const level = z.number().min(-10_000).max(10_000);

export const waterLevel = z
  .union(
    [
      level,
      z
        .array(strictObject({ time: instant, level }))
        .min(2)
        .max(100_000),
      strictObject(fileKeys),
    ],
    {
      error: 'must be a number, a list of { time, level }, or { file: NAME.csv }.',
    },
  )
  .describe('Metres of water above the datum, by which bathymetry is reduced before it is mapped');

export interface WaterLevel {
  /** Undefined at a time that the table does not cover. */
  at(time: number): number | undefined;
}

export function resolveWaterLevel(
  { waterLevel: given, fields }: { waterLevel?: z.output<typeof waterLevel>; fields: object },
  files: CampaignFiles,
): WaterLevel | undefined {
  const path = ['waterLevel'];
  if (given === undefined) return undefined;
  if (!Object.hasOwn(fields, SOUNDINGS))
    refuse(path, `reduces the field "${SOUNDINGS}", and there is none. Add that field, or remove this.`);
  if (typeof given === 'number') return { at: () => given };
  const rows = (Array.isArray(given) ? given : files.use(path, given, readWaterLevels)).toSorted(
    (a, b) => a.time - b.time,
  );
  const twin = rows.find((row, k) => rows[k + 1]?.time === row.time && rows[k + 1].level !== row.level);
  if (twin)
    refuse(
      path,
      `has two levels for ${new Date(1000 * twin.time).toISOString()}. Keep one station's, and one kind.`,
    );
  const distinct = rows.filter((row, k) => rows[k + 1]?.time !== row.time);
  if (distinct.length < 2)
    refuse(path, 'needs levels at two times or more. For a steady one, give a number.');
  return interpolate(distinct);
}

/**
 * A cubic whose slope at each row is that of the parabola through it and its neighbours. In a table of only high and low
 * waters the slopes are zero, which gives nearly a cosine. A gap of over an hour, and over three usual steps, is not bridged.
 */
function interpolate(rows: readonly Level[]): WaterLevel {
  const steps = rows.slice(1).map(({ time }, k) => time - rows[k].time);
  const rates = steps.map((step, k) => (rows[k + 1].level - rows[k].level) / step);
  const longest = Math.max(HOUR, 3 * steps.toSorted((a, b) => a - b)[Math.floor((steps.length - 1) / 2)]);
  const isHighsAndLows =
    steps.every((step) => step > 3 * HOUR && step < 15 * HOUR) &&
    rates.every((rate, k) => k === 0 || rate * rates[k - 1] < 0);
  const slopes = rows.map(({ time }, k) => {
    if (isHighsAndLows || rows.length === 2) return isHighsAndLows ? 0 : rates[0];
    const first = clamp(k - 1, 0, rows.length - 3);
    const bend = (rates[first + 1] - rates[first]) / (steps[first] + steps[first + 1]);
    return rates[first] + bend * (2 * time - rows[first].time - rows[first + 1].time);
  });
  return {
    at(time) {
      const k = firstWhere(rows, (row) => row.time > time) - 1;
      if (rows[k]?.time === time) return rows[k].level;
      if (k < 0 || k >= steps.length || steps[k] > longest) return undefined;
      const u = (time - rows[k].time) / steps[k];
      const rise = rates[k] * u * (3 - 2 * u) + (1 - u) * (slopes[k] * (1 - u) - slopes[k + 1] * u);
      return rows[k].level + steps[k] * u * rise;
    },
  };
}
