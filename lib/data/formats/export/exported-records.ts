import type { Column, Records, Row } from '../data-file.js';
import { conversionOf } from '../units.js';
import { variableIn } from './columns.js';

const COORDINATES: Column[] = [
  { name: 'time', unit: 's since 1970', source: 'time' },
  { name: 'lat', unit: '°', source: 'lat' },
  { name: 'lon', unit: '°', source: 'lon' },
  { name: 'depth', unit: 'm', source: 'depth' },
];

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
    return name ? [{ name, source, unit: conversionOf(name, undefined).unit }] : [];
  });
  const columns = [...COORDINATES, ...measured];
  return { columns, isExport: true, rows: () => rows(columns.map(({ source }) => source)) };
}

export function hasCoordinates(headings: readonly string[]): boolean {
  return COORDINATES.every(({ source }) => headings.includes(source));
}
