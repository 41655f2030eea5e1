import { InputError } from '#lib/core/input-error';
import { FLAG } from '../quality/usable-values.js';
import type { DataFile } from './data-file.js';
import { findColumn, headingKey, unitOf } from './headings.js';
import { checkLimit, LIMITS } from './limits.js';
import { columnHint } from './read-options.js';
import { requireColumn } from './scattered.js';
import { conversionOf } from './units.js';

export interface Level {
  time: number;
  /** Metres above the datum. */
  level: number;
}

const HEADING = /level|^tide|^ssh|seasurfaceheight|^stage|^vannstand/;
/** Metres. No tide has a greater range, so levels that state no unit and span more are in another. */
const GREATEST_RANGE = 17;

/** A tide table or a gauge's record: times, and one column of levels. */
export function readWaterLevels(file: DataFile): Level[] {
  const { name, records, options, warnings } = file;
  const time = requireColumn(file, 'time');
  const columns = records?.columns ?? [];
  // A level below zero is no sensor's height.
  const derived = columns.find(
    ({ name: quantity, source }) => quantity === 'depth' && source.startsWith('from '),
  );
  warnings.delete(derived?.turned?.guess ?? '');
  const others = columns.filter(
    (column) => column !== derived && !['time', 'lat', 'lon'].includes(column.name),
  );
  const named = others.filter(({ source }) => HEADING.test(headingKey(source)));
  const wanted = options.columns?.level;
  const found =
    wanted === undefined ? (named.length > 0 ? named : others) : [columns[findColumn(columns, wanted)]];
  const column = found.length === 1 ? found.at(0) : undefined;
  if (!column || column.name === 'depth') {
    throw new InputError(
      `${name} needs one column of water levels, and has: ${others.map(({ source }) => source).join(', ') || 'none'}. Name it with ${columnHint({ level: 'HEADING' })}.`,
    );
  }
  const unit = column.unit ?? unitOf(column.source) ?? /[\s_]([cm]?m|ft|feet)$/i.exec(column.source)?.[1];
  const { scale, isForeign } = conversionOf('depth', unit);
  if (isForeign)
    throw new InputError(`${name} has its levels in "${unit ?? ''}". Give them in m, cm, mm or ft.`);

  const levels: Level[] = [];
  const index = columns.indexOf(column);
  for (const { line, values, fault, findings } of records?.rows() ?? []) {
    if (fault) throw new InputError(`${name}, line ${line}: ${fault.detail}`);
    const isFlagged = findings?.some(({ quantity, flag }) => quantity === column.name && flag === FLAG.fail);
    if (Number.isNaN(values[time] + values[index]) || isFlagged) continue;
    const level = scale * values[index];
    if (unit !== undefined && Math.abs(level - (levels.at(-1)?.level ?? level)) > GREATEST_RANGE)
      throw new InputError(
        `${name}, line ${line}: the level jumps by over ${GREATEST_RANGE} m. If a number there stands for a missing one, leave the cell empty.`,
      );
    levels.push({ time: values[time], level });
    checkLimit(name, levels.length, LIMITS.heldRows, 'or more rows', 'Cut it to the days of the campaign.');
  }
  if (unit !== undefined) return levels;
  const range = levels.reduce((most, { level }) => Math.max(most, Math.abs(level - levels[0].level)), 0);
  if (range > GREATEST_RANGE)
    throw new InputError(
      `${name} states no unit, and its levels span over ${GREATEST_RANGE} m. Put the unit in the heading, as in "${column.source} (cm)".`,
    );
  warnings.add(`${column.source} states no unit, and is taken to be in metres.`);
  return levels;
}
