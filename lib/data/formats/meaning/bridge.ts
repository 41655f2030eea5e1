import { lerp, wrapAngle } from '#lib/core/numerics/scalar';
import type { Row } from '../data-file.js';

/** Seconds. A glider logs its place every few, and a boat that has no fix for longer may have turned. */
export const FIX_GAP = 300;
const MAX_WAITING = 100_000;

/**
 * Fills some columns of a row from the rows before and after it in time, for loggers that write each sensor on a
 * row of its own. The order of the rows is kept.
 */
export function* bridged(
  rows: Iterable<Row>,
  time: number,
  columns: readonly number[],
  gap: number,
  isPosition: boolean,
): Generator<Row> {
  let before: Row | undefined;
  const waiting: Row[] = [];
  for (const row of rows) {
    const { values } = row;
    const elapsed = values[time] - (before?.values[time] ?? NaN);
    const isFix = !Number.isNaN(values[time]) && columns.every((column) => !Number.isNaN(values[column]));
    const isNear =
      before !== undefined && before.platform === row.platform && !(elapsed > gap || elapsed < 0);
    if (!isFix && isNear && waiting.length < MAX_WAITING) {
      waiting.push(row);
      continue;
    }
    for (const between of waiting.splice(0)) {
      const share = elapsed > 0 ? (between.values[time] - (before?.values[time] ?? NaN)) / elapsed : 0;
      if (isFix && isNear && share >= 0 && share <= 1 && !between.fault)
        for (const [k, column] of columns.entries()) {
          const [from, to] = [before?.values[column] ?? NaN, values[column]];
          between.values[column] =
            isPosition && k === 1 ? wrapAngle(from + share * wrapAngle(to - from)) : lerp(from, to, share);
        }
      yield between;
    }
    // The consumer may keep or change the row.
    before = isFix ? { ...row, values: [...values] } : undefined;
    yield row;
  }
  yield* waiting;
}
