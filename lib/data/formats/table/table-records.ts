import { InputError } from '#lib/core/input-error';
import { DAY } from '#lib/core/units';
import type { Records, Row } from '../data-file.js';
import { ID_COLUMN } from '../export/columns.js';
import { unguarded } from '../export/csv.js';
import { flagColumns } from '../flag-columns.js';
import { headingKey, quantityOf } from '../headings.js';
import { columnHint, type ReadContext } from '../read-options.js';
import { withDerived } from '../seawater.js';
import type { Cells, Sheet } from './delimited.js';
import { sampleRows } from './sample-rows.js';
import { type TableColumn, tableColumns } from './table-columns.js';

const PLATFORM_HEADINGS = ['platform', 'vehicle', 'system', 'platformid', 'platformcode'];
const CURES: Record<string, string | undefined> = {
  time: 'Write an ISO 8601 time, such as 2021-05-27T08:29:00Z.',
  lat: 'Give degrees between -90 and 90.',
  lon: 'Give degrees between -180 and 360.',
};

export function tableRecords(context: ReadContext, sheet: Sheet): Records {
  const { headings } = sheet;
  const { sample, units } = sampleRows(sheet);
  // One of our exports, whose headings someone has reworded.
  const id = headings.findIndex((heading) => headingKey(heading) === headingKey(ID_COLUMN));
  const flags = flagColumns(headings);
  const platform = headings.findIndex((heading) => PLATFORM_HEADINGS.includes(headingKey(heading)));
  const unread = id < 0 ? [] : [id, platform, ...flags];
  const valued = { ...sheet, headings: headings.map((heading, k) => (unread.includes(k) ? '' : heading)) };
  const all = tableColumns(context, valued, units?.cells ?? [], sample);
  const columns = all.filter(({ name }, k) => all.findIndex((other) => other.name === name) === k);
  const twins = all
    .filter((column) => !columns.includes(column))
    .map((twin) => ({ twin, of: columns.findIndex(({ name }) => name === twin.name) }));
  const wanted = headingKey(context.options.variable ?? '');
  const isVital = columns.map(({ name }) => quantityOf(name) !== undefined || headingKey(name) === wanted);
  const [lat, lon] = ['lat', 'lon'].map((axis) => columns.findIndex(({ name }) => name === axis));
  const kept = columns
    .filter(({ source }) => flags.includes(headings.indexOf(source)))
    .map(({ source }) => source);
  if (kept.length > 0)
    context.warnings.add(
      `${kept.join(', ')}: quality flags are read as values like any other, and flag nothing. Remove the rows that they fail first.`,
    );

  const toRow = ({ line, cells }: Cells): Row => {
    const row: Row = { line, values: [], platform: cells[platform] || undefined };
    if (id >= 0) {
      row.platform &&= unguarded(row.platform);
      // With other columns chosen, it is another reading.
      if (!context.options.columns) row.id = unguarded(cells[id] ?? '') || undefined;
    }
    for (const [k, column] of columns.entries()) {
      const value = column.parse(column.cell(cells));
      const isOff =
        (k === lat && Math.abs(value ?? 0) > 90) || (k === lon && Math.abs((value ?? 0) - 90) > 270);
      row.values.push(isOff ? NaN : (value ?? NaN));
      if (value !== undefined && !isOff) continue;
      const { name } = column;
      if (!isVital[k])
        context.warnings.add(`${column.source} has text among its numbers, which counts as missing.`);
      else {
        const detail = `${name} is "${column.cell(cells).slice(0, 40)}". ${CURES[name] ?? 'Write a plain decimal number.'}`;
        row.fault ??= { reason: `unreadable ${name}`, detail };
      }
    }
    if (cells.length > headings.length && cells.slice(headings.length).some((cell) => cell)) {
      const detail =
        'there are more values than headings. With decimal commas, separate the columns by semicolons.';
      return { line, values: columns.map(() => NaN), fault: { reason: 'more values than headings', detail } };
    }
    for (const { twin, of } of twins)
      row.values[of] = agreed(context, line, [columns[of], twin], cells, row.values[of]);
    return row;
  };
  if (lat >= 0 && lon >= 0) checkNotSwapped(context, columns[lat], columns[lon], sample);

  const rows = function* (): Generator<Row> {
    for (const row of sheet.rows()) {
      // Files that were joined end to end repeat their headings.
      const isHeader = row.cells[0] === headings[0] && row.cells[1] === headings[1];
      if (row.line !== units?.line && !isHeader) yield toRow(row);
    }
  };
  return withDerived({ columns, rows }, context);
}

/** Two columns for one quantity are one column, for as long as they agree. */
function agreed(
  { name: file }: ReadContext,
  line: number,
  [first, second]: [TableColumn, TableColumn],
  cells: readonly string[],
  value: number,
): number {
  const other = second.parse(second.cell(cells)) ?? NaN;
  const isDateOnly = [first, second].map(
    (column) => first.name === 'time' && /^\d+\D\w+\D\d+$/.test(column.cell(cells)),
  );
  const tolerance = first.name === 'time' ? (isDateOnly.includes(true) ? DAY : 1) : 1e-6 * Math.abs(value);
  if (!(Math.abs(value - other) > tolerance)) return Number.isNaN(value) || isDateOnly[0] ? other : value;
  const choice = first.source === second.source ? 'NUMBER' : second.source;
  throw new InputError(
    `${file}, line ${line}: there are several columns for ${first.name}, and they disagree: ${first.source} is ${first.cell(cells)} and ${second.source} is ${second.cell(cells)}. Choose one, as with ${columnHint({ [first.name]: choice })}.`,
  );
}

function checkNotSwapped(
  { name }: ReadContext,
  lat: TableColumn,
  lon: TableColumn,
  sample: readonly Cells[],
): void {
  const swapped = sample.filter(({ cells }) => {
    const [north, east] = [lat, lon].map((column) => Math.abs(column.parse(column.cell(cells)) ?? NaN));
    const hasOtherLetters = /[EW]/.test(lat.cell(cells)) && /[NS]$|^[NS]/.test(lon.cell(cells));
    return (north > 90 && north <= 360 && east <= 90) || hasOtherLetters;
  });
  if (swapped.length * 2 <= sample.length) return;
  const [{ line, cells }] = swapped;
  throw new InputError(
    `${name}, line ${line}: lat is ${lat.cell(cells)}, so lat and lon seem to be swapped. If so, add ${columnHint({ lat: lon.source, lon: lat.source })}.`,
  );
}
