import type { Records, Row } from '../data-file.js';
import { ID_COLUMN } from '../export/columns.js';
import { unguarded } from '../export/csv.js';
import { exportedRecords, isExportLayout } from '../export/exported-records.js';
import type { ReadContext } from '../read-options.js';
import type { Sheet } from './sheet.js';
import { decimalMark, parseAnyNumber, provenMark } from './numbers.js';
import { sampleRows } from './sample-rows.js';
import { timeParser } from './time-column.js';

/** Undefined unless the table is one of our exports, which a spreadsheet may have saved again in its own way. */
export function exportedTable(context: ReadContext, sheet: Sheet): Records | undefined {
  const { headings } = sheet;
  const [id, platform, time] = [ID_COLUMN, 'platform', 'time'].map((heading) => headings.indexOf(heading));
  if (!isExportLayout(headings) || context.options.columns) return undefined;
  const { sample, units } = sampleRows(sheet);
  const cellsOf = (index: number): string[] => sample.map(({ cells }) => cells.at(index) ?? '');
  const allTimes = function* (): Generator<string> {
    for (const { cells } of sheet.rows()) yield cells[time] ?? '';
  };
  const parseTime = timeParser(context, { heading: 'time' }, cellsOf(time), allTimes);
  const ofTable = provenMark(
    ['lat', 'lon', 'depth'].flatMap((heading) => cellsOf(headings.indexOf(heading))),
  );

  return exportedRecords(headings, function* (wanted): Generator<Row> {
    const readers = wanted.map((heading) => {
      const index = headings.indexOf(heading);
      const mark = index === time ? 'point' : decimalMark(context, heading, cellsOf(index), ofTable);
      const parse = index === time ? parseTime : (cell: string) => parseAnyNumber(cell, mark);
      return { heading, index, parse };
    });
    for (const { line, cells } of sheet.rows()) {
      if (line === units?.line || (cells[id] === ID_COLUMN && cells[time] === 'time')) continue;
      const text = (index: number): string | undefined => unguarded(cells[index] ?? '') || undefined;
      const row: Row = { line, values: [], id: text(id), platform: text(platform) };
      for (const { heading, index, parse } of readers) {
        const value = parse?.(cells[index] ?? '');
        row.values.push(value ?? NaN);
        if (value === undefined)
          row.fault ??= {
            reason: `unreadable ${heading}`,
            detail: `${heading} is "${(cells[index] ?? '').slice(0, 40)}".`,
          };
      }
      if (cells.slice(headings.length).some(Boolean))
        row.fault = { reason: 'more values than headings', detail: 'there are more values than headings.' };
      yield row;
    }
  });
}
