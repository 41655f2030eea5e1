import { wrapAngle } from '#lib/core/numerics/scalar';
import { COORDINATES } from '#lib/data/quantities';
import type { Column, Records, Row, Summary } from '../data-file.js';
import { findColumn } from '../headings.js';
import { checkLimit, LIMITS } from '../limits.js';
import { statedSense } from '../meaning/direction.js';
import { summarizeRecords, Tally } from '../summary.js';
import { parseTimeUnits } from '../times.js';
import { type Conversion, foreignUnit } from '../units.js';
import { indicesIn, product, type Range, type Variable, whole } from './dataset.js';
import type { OpenDataset } from './open-dataset.js';
import { unpackWater } from './land-mask.js';
import { columnsOf, quantityIn, statedOf } from './naming.js';
import { toUnixTime } from './slab.js';

/** Values read at a time. */
const BLOCK = 2_000_000;

/** The rows that have a time and a place, as `import` would take them, and then the variables that are not among them. */
export function summarizeReadings(file: OpenDataset, records: Records): Summary {
  const needed = COORDINATES.map((name) => findColumn(records.columns, name)).filter((index) => index >= 0);
  let [kept, unplaced] = [0, 0];
  const rows = function* (): Generator<Row> {
    for (const row of records.rows()) {
      if (needed.some((index) => Number.isNaN(row.values[index]))) unplaced++;
      else yield (kept++, row);
    }
  };
  const ofPlaced = summarizeRecords({ ...records, rows }, new Set());
  if (unplaced > 0)
    file.warnings.add(`${unplaced} rows lack a time, a position or a depth, and give no reading.`);
  const { variables } = kept > 0 ? ofPlaced : summarizeRecords(records, file.warnings);
  const others = file.variables.filter(({ name }) => file.leftOut.has(name));
  const rest = summarize(file, others).variables.map((variable) => ({
    ...variable,
    name: variable.source,
    reason: undefined,
  }));
  return {
    variables: [
      ...variables,
      ...rest.filter(({ name }) => !variables.some((variable) => variable.name === name)),
    ],
  };
}

export function summarize(file: OpenDataset, listed: readonly Variable[]): Summary {
  const total = listed.reduce((sum, { shape }) => sum + product(shape), 0);
  checkLimit(file.name, total, LIMITS.inspectedValues, 'values', 'Inspect a part of it, cut with ncks.');
  const variables = columnsOf(file, file).flatMap((column, k) => {
    const variable = file.variables[k];
    if (!listed.includes(variable)) return [];
    const { name, source, unit, isForeign } = column;
    if (isForeign && name === quantityIn(variable) && !COORDINATES.includes(name))
      file.warnings.add(foreignUnit(source, name, unit));
    const tally = new Tally();
    for (const ranges of blocksOf(variable))
      for (const value of unpackWater(file, variable, ranges))
        tally.add(name === 'lon' && value > 180 ? wrapAngle(value) : value * column.scale + column.offset);
    const summary = tally.summary({ ...column, reason: reasonFor(variable, column) });
    if (name !== 'time' || parseTimeUnits(unit ?? '')?.epoch === undefined) return summary;
    const ends = [summary.min, summary.max].map(
      (end) => new Date(1000 * toUnixTime(file, variable)(end ?? NaN)),
    );
    return ends.some((end) => Number.isNaN(end.getTime()))
      ? summary
      : { ...summary, reason: `from ${ends.map((end) => end.toISOString()).join(' to ')}` };
  });
  return { variables };
}

function reasonFor(variable: Variable, { name, scale, offset }: Column & Conversion): string | undefined {
  const stated = statedOf(variable);
  const sense = name === 'depth' || !quantityIn(variable) ? statedSense(stated) : undefined;
  const reasons = [
    name === quantityIn(variable) &&
      (stated.standardName ? `by its standard_name, ${stated.standardName}` : 'by its name or unit'),
    (scale !== 1 || offset !== 0) && `converted from ${stated.unit ?? ''}`,
    sense && `it counts ${sense.isUp ? 'up' : 'down'}, since ${sense.evidence}`,
  ];
  return reasons.filter(Boolean).join('; ') || undefined;
}

function* blocksOf(variable: Variable): Generator<Range[]> {
  const { shape } = variable;
  const all = whole(variable);
  if (product(shape) <= BLOCK) {
    yield all;
    return;
  }
  const split = shape.findIndex((_, k) => product(shape.slice(k + 1)) <= BLOCK);
  const step = Math.floor(BLOCK / product(shape.slice(split + 1)));
  for (const index of indicesIn(all.slice(0, split))) {
    for (let start = 0; start < shape[split]; start += step)
      yield [
        ...index.map((at): Range => [at, 1]),
        [start, Math.min(step, shape[split] - start)],
        ...all.slice(split + 1),
      ];
  }
}
