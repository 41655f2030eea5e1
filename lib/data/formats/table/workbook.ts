import readWorkbook from 'read-excel-file/universal';
import { InputError } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import { optionHint, type ReadContext } from '../read-options.js';
import { findHeader } from './find-header.js';
import { isData, MAX_TITLE_LINES, type Sheet } from './sheet.js';

/** The sheet of an xlsx workbook that holds a table, as text like any other table's. */
export async function workbookSheet(
  bytes: Uint8Array,
  { name, options, warnings }: ReadContext,
): Promise<Sheet> {
  const sheets = await readWorkbook(new Uint8Array(bytes).buffer);
  const names = sheets.map(({ sheet }) => sheet);
  if (options.sheet !== undefined && !names.includes(options.sheet))
    throw new InputError(`${name} has no sheet "${options.sheet}". ${suggestion(options.sheet, names)}`);

  const tables = sheets
    .filter(({ sheet }) => sheet === (options.sheet ?? sheet))
    .flatMap(({ sheet, data }) => {
      const header = findHeader(data.slice(0, MAX_TITLE_LINES).map((row) => row.map(cellText)));
      return header ? [{ sheet, data, header }] : [];
    })
    .sort((a, b) => Math.floor(b.header.score) - Math.floor(a.header.score));
  if (tables.length === 0)
    throw new InputError(
      `${name} has no sheet with a row of headings above numbers. Add one, such as lat and lon.`,
    );
  const [{ sheet, data, header }, ...others] = tables;
  if (others.length > 0)
    warnings.add(
      `Only the sheet "${sheet}" is read. For another, add ${optionHint('sheet', JSON.stringify(others[0].sheet))}.`,
    );
  return {
    headings: header.cells,
    *rows() {
      for (let index = header.line; index < data.length; index++) {
        const cells = data[index].map(cellText);
        if (isData(cells)) yield { line: index + 1, cells };
      }
    },
    whole: {
      line: header.line,
      delimiter: '\t',
      *rows() {
        for (const [index, row] of data.entries()) {
          const cells = row.map(cellText);
          if (index < header.line ? cells.some(Boolean) : isData(cells)) yield { line: index + 1, cells };
        }
      },
      hasWordsBelow: () => true,
    },
  };
}

function cellText(cell: unknown): string {
  if (!(cell instanceof Date))
    return typeof cell === 'string' || typeof cell === 'number' ? String(cell).trim() : '';
  if (Number.isNaN(cell.getTime())) return '#VALUE!';
  // Fractions of a day fall a millisecond short of whole seconds.
  const nearest = Math.round(cell.getTime() / 1000) * 1000;
  const [date, clock] = new Date(Math.abs(nearest - cell.getTime()) <= 1 ? nearest : cell)
    .toISOString()
    .replace(/(\.000)?Z/, '')
    .split('T');
  // A spreadsheet's time has no zone, and a time of day alone falls on its day zero.
  return date < '1900-01-02' ? clock : `${date} ${clock}`;
}
