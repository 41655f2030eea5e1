import { COORDINATES } from '#lib/data/quantities';
import type { Records, Row } from '../data-file.js';
import { flagColumns } from '../flag-columns.js';
import { coordinateColumns } from '../headings.js';
import { usualUnit } from '../units.js';
import { FLAG_SUFFIX, ID_COLUMN, variableIn } from './columns.js';

/**
 * The readings of one of our own exports, whose names and values are taken as they stand. `rows` is told which of
 * the headings to give, in order. Flags are left out, since quality control gives them anew.
 */
export function exportedRecords(
  headings: readonly string[],
  rows: (wanted: string[]) => Iterable<Row>,
): Records {
  const measured = headings.flatMap((source) => {
    const name = variableIn(source);
    return name ? [{ name, source, unit: usualUnit(name) }] : [];
  });
  const columns = [...coordinateColumns(), ...measured];
  return { columns, isExport: true, rows: () => rows(columns.map(({ source }) => source)) };
}

/** Whether these are the headings of an export as we wrote them, though some columns may have been moved or removed. */
export function isExportLayout(headings: readonly string[]): boolean {
  const isOurs = (heading: string): boolean =>
    heading.endsWith(FLAG_SUFFIX)
      ? headings.includes(heading.slice(0, -FLAG_SUFFIX.length))
      : headings.includes(heading + FLAG_SUFFIX);
  // Among columns that have flags, one without is someone's own, and may hold text.
  const areFlagged = new Set(
    headings.filter(variableIn).map((heading) => headings.includes(heading + FLAG_SUFFIX)),
  );
  return (
    areFlagged.size < 2 &&
    [ID_COLUMN, ...COORDINATES].every((name) => headings.includes(name)) &&
    headings.every((heading) => /^[\p{L}\p{N}._-]*$/u.test(heading)) &&
    flagColumns(headings).every((index) => isOurs(headings[index]))
  );
}
