import { take } from '../take.js';
import { SAMPLE_ROWS } from '../meaning/interpret.js';
import type { Cells, Sheet } from './sheet.js';
import { isNumber } from './numbers.js';

/** The rows from which each column's kind is judged, and the row of units that may stand before them. */
export function sampleRows(sheet: Sheet): { sample: Cells[]; units: Cells | undefined } {
  const sample = take(sheet.rows(), SAMPLE_ROWS);
  return { sample, units: sample.length > 0 && isUnitsRow(sample[0].cells) ? sample.shift() : undefined };
}

export function isUnitsRow(cells: readonly string[]): boolean {
  return (
    !cells.some(
      (cell) => /^[+-]?\d|^[NSEW] ?\d/.test(cell) && !/^(1|1e-0?3|0\.001|1\/\w+|10\^.*)$/i.test(cell),
    ) && !cells.every(isNumber)
  );
}
