import type { Records, Row } from '../data-file.js';
import { ID_COLUMN } from '../export/columns.js';
import { exportedRecords, isExportLayout } from '../export/exported-records.js';
import type { ReadContext } from '../read-options.js';
import { parseTime } from '../times.js';
import type { Cells } from './sheet.js';
import { tableRecords } from './table-records.js';

/** The records of a table whose cells have types, as Parquet's and GeoJSON's do. */
export function valuesSheet(context: ReadContext, headings: string[], table: readonly unknown[][]): Records {
  const [id, platform] = [ID_COLUMN, 'platform'].map((heading) => headings.indexOf(heading));
  if (!isExportLayout(headings) || context.options.columns) {
    const rows = function* (): Generator<Cells> {
      for (const [k, cells] of table.entries()) yield { line: k + 1, cells: cells.map(toText) };
    };
    return tableRecords(
      { ...context, options: { decimal: 'point', ...context.options } },
      { headings, rows },
    );
  }
  return exportedRecords(headings, function* (wanted): Generator<Row> {
    const [time, ...others] = wanted.map((heading) => headings.indexOf(heading));
    for (const [k, cells] of table.entries()) {
      const numbers = others.map((index) => Number(toText(cells[index]) || NaN));
      const values = [parseTime(toText(cells[time]), context.options) ?? NaN, ...numbers];
      yield {
        line: k + 1,
        values,
        id: toText(cells[id]) || undefined,
        platform: toText(cells[platform]) || undefined,
      };
    }
  });
}

function toText(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '' : cell.toISOString();
  return typeof cell === 'string'
    ? cell
    : typeof cell === 'number' || typeof cell === 'bigint'
      ? String(cell)
      : '';
}
