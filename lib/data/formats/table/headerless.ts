import { InputError } from '#lib/core/input-error';
import { columnHint, type ReadContext } from '../read-options.js';
import { take } from '../take.js';
import { sheetBelow, splitLine } from './delimited.js';
import { quantitiesIn } from './find-header.js';
import { parseNumber } from './numbers.js';
import { isData, MAX_TITLE_LINES, type Sheet } from './sheet.js';

/** Valeport's mini and Rapid profilers list their settings, and then numbers alone. */
const VALEPORT = /^(Mini|Rapid)(CTD|SVP|SVT|SV)\b/im;

/** Numbers with no headings: bare XYZ, a Valeport cast, or any whose columns the user names by number. */
export function headerlessSheet(context: ReadContext, lines: () => Iterable<string>): Sheet | undefined {
  const { name, options, warnings } = context;
  const head = take(lines(), MAX_TITLE_LINES);
  const areValues = (cells: string[] = []): boolean =>
    cells.length >= 2 &&
    /\d/.test(cells[0]) &&
    cells.every(
      (cell) => /^\d+[-/:]\d/.test(cell) || (parseNumber(cell) ?? parseNumber(cell, 'comma')) !== undefined,
    );
  const delimiterOf = (line: string): string | undefined =>
    [';', '\t', ' ', ',', '|'].find((mark) => areValues(splitLine(line, mark)));
  const first = head.findIndex(delimiterOf);
  if (first < 0) {
    const rows = head.filter((line) => line.trim());
    if (quantitiesIn(rows.at(-1)?.split(/[,;\t|]/) ?? []).size >= 2)
      throw new InputError(`${name} has headings, and no rows below them. Copy or export it again.`);
    return undefined;
  }
  const delimiter = delimiterOf(head[first]) ?? ' ';
  const cells = splitLine(head[first], delimiter) ?? [];
  const above = head.slice(0, first).join('\n');
  const sheet = (headings: string[], assumed?: string[]): Sheet => ({
    ...sheetBelow(
      name,
      lines,
      { line: first + 0.5, cells: cells.map((_, k) => headings.at(k) ?? `column ${k + 1}`) },
      delimiter,
    ),
    assumed,
  });

  const model = VALEPORT.exec(above)?.[2].toUpperCase();
  const unit = /^Pressure units: *(\S+)/im.exec(above)?.[1];
  if (model && unit) {
    if (model === 'CTD' && !options.columns)
      warnings.add(
        `Its third column may be conductivity or salinity, and it does not say which. Add ${columnHint({ salinity: '3' })}, or --column conductivity=3 --unit conductivity=mS/cm.`,
      );
    const rest = model === 'SV' ? [] : ['Temperature (°C)'];
    return sheet([`Pressure (${unit})`, ...rest, ...(model === 'CTD' ? [] : ['Sound speed (m/s)'])]);
  }
  if (Object.values(options.columns ?? {}).some((heading) => /^\d+$/.test(heading)))
    return sheet([], cells.length === 3 ? ['', '', 'depth'] : undefined);
  if (head.slice(0, first).filter((line) => isData([line.trim()])).length > 3) return undefined;
  const numbers = cells.map((cell) => parseNumber(cell) ?? parseNumber(cell, 'comma'));
  if (cells.length !== 3 || numbers.includes(undefined))
    throw new InputError(
      `${name} is a table that lacks headings. Add a row of them, such as "lat,lon", or name its columns by number, as with ${columnHint({ lat: '1', lon: '2' })}.`,
    );
  const isProjected =
    options.crs !== undefined || numbers.slice(0, 2).some((value = 0) => Math.abs(value) > 360);
  const assumed = isProjected ? ['easting', 'northing', 'depth'] : ['lon', 'lat', 'depth'];
  warnings.add(
    `It has no headings, and is read as ${assumed.join(', ')}. For another order, add ${columnHint(isProjected ? { northing: '1', easting: '2' } : { lat: '1', lon: '2' })}.`,
  );
  return sheet([], assumed);
}
