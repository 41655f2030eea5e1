import { isoTime } from '#lib/api/views';
import { flagOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';

/** Where a cell could start: a spreadsheet may split at semicolons or tabs, and then heeds no quotes. */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[=+\-@'"\s＝＋－＠])/g;
const GUARD = /(?<=^|[;\t\r\n])'/g;

/** An apostrophe in front keeps a spreadsheet from running text as a formula. */
export function csvText(text: string): string {
  if (/^\w[\w./+-]*$/.test(text)) return text;
  const guarded = text.replace(FORMULA_START, "'");
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export function unguarded(cell: string): string {
  return cell.replace(GUARD, '');
}

export function csvTable(headings: readonly string[], rows: readonly (string | number | null)[][]): string {
  const cell = (value: string | number | null): string =>
    typeof value === 'string' ? csvText(value) : String(value ?? '');
  return [headings, ...rows].map((row) => `${row.map(cell).join()}\n`).join('');
}

export async function* observationsCsv(
  variables: readonly string[],
  pages: AsyncIterable<readonly Observation[]>,
): AsyncGenerator<string> {
  const columns = variables.map(columnFor).flatMap((column) => [column, column + FLAG_SUFFIX]);
  yield csvTable(['time', 'lat', 'lon', 'depth', 'platform', ...columns, ID_COLUMN], []);
  for await (const page of pages) {
    let lines = '';
    for (const reading of page) {
      const { id, platform, time, lat, lon, depth, values, quality } = reading;
      lines += `${isoTime(time)},${lat},${lon},${depth},${csvText(platform)},`;
      for (const name of variables)
        lines += Object.hasOwn(values, name) ? `${values[name]},${flagOf(quality, name)},` : ',,';
      lines += `${csvText(id)}\n`;
    }
    yield lines;
  }
}
