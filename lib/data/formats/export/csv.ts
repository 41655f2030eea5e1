import { isoTime } from '#lib/api/views';
import { Phrase, TextWriter } from '#lib/core/bytes/text-writer';
import { flagOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';

/** Where a cell could start: a spreadsheet may split at semicolons or tabs, and then heeds no quotes. */
const FORMULA_START = /(?<=^|[;\t\r\n])(?=[=+\-@'"\s＝＋－＠])/g;
const GUARD = /(?<=^|[;\t\r\n])'/g;

const [COMMA, NO_VALUE, NEW_LINE] = [',', ',,', '\n'].map((text) => new Phrase(text));
const flagCells: Phrase[] = [];
const flagCell = (flag: number): Phrase => (flagCells[flag] ??= new Phrase(`,${flag},`));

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
): AsyncGenerator<string | Uint8Array> {
  const columns = variables.map(columnFor).flatMap((column) => [column, column + FLAG_SUFFIX]);
  yield csvTable(['time', 'lat', 'lon', 'depth', 'platform', ...columns, ID_COLUMN], []);
  for await (const page of pages) {
    const lines = new TextWriter(page.length * (120 + 24 * variables.length));
    let latest = { platform: '', cell: NO_VALUE };
    for (const { id, platform, time, lat, lon, depth, values, quality } of page) {
      if (platform !== latest.platform) latest = { platform, cell: new Phrase(`,${csvText(platform)},`) };
      lines
        .text(isoTime(time))
        .phrase(COMMA)
        .number(lat)
        .phrase(COMMA)
        .number(lon)
        .phrase(COMMA)
        .number(depth);
      lines.phrase(latest.cell);
      for (const name of variables)
        if (Object.hasOwn(values, name)) lines.number(values[name]).phrase(flagCell(flagOf(quality, name)));
        else lines.phrase(NO_VALUE);
      lines.text(csvText(id)).phrase(NEW_LINE);
    }
    yield lines.finish();
  }
}
