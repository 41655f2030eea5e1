import { FLAG } from '#lib/data/quality/usable-values';
import { headingKey, quantityOf, unitOf } from '../headings.js';
import { chosenNames, isChosen } from '../meaning/choices.js';
import { flagsAmong, gradeOfWord } from '../meaning/flags.js';
import { identify } from '../meaning/identify.js';
import { swappedError } from '../meaning/position.js';
import type { Stated } from '../meaning/stated.js';
import type { ReadContext } from '../read-options.js';
import { unitInCells, withoutUnit } from './cell-units.js';
import { parseDegrees } from './degrees.js';
import { dialectOf } from './dialects.js';
import { decimalMark, isMissing, isNumber, parseNumber, provenMark } from './numbers.js';
import type { Session } from './sessions.js';
import { constantQuantity } from './settings.js';
import type { Table, TableColumn } from './table.js';
import { joinTimes } from './table-times.js';
import type { CellParser } from './time-column.js';

/** A column for every heading and constant, with what the file states of it. */
export function tableColumns(
  context: ReadContext,
  { headings: own, units, settings }: Pick<Session, 'headings' | 'units' | 'settings'>,
  rows: Pick<Table, 'sample' | 'all'>,
  assumed: readonly string[] = [],
): TableColumn[] {
  const headings = [...own, ...settings.constants.map(([heading]) => heading)];
  const dialect = dialectOf(settings.text, own);
  const chosen = chosenNames(context, headings);
  const cellsOf = (index: number): string[] =>
    rows.sample.map((cells) => cells.at(index) ?? '').filter((cell) => !isMissing(cell));
  const clock = { zone: settings.zone ?? (dialect?.isUtc ? 'UTC' : undefined), dates: dialect?.dates };
  const table: Table = { context, headings, ...rows, cellsOf, chosen, clock };

  const layout = headings.map((source, index): Stated => {
    if (index >= own.length)
      return {
        source,
        quantity: constantQuantity(source),
        isConstant: true,
        precedence: -1,
        origin: 'from the header',
      };
    const listed = [units.at(index)?.replace(/^[([](.*)[)\]]$/, '$1') ?? ''].find((cell) => !isMissing(cell));
    const stated = { source, unit: unitOf(source) ?? listed, quantity: assumed.at(index) || undefined };
    const documented = dialect?.columns?.find(([pattern]) => pattern.test(source.normalize('NFKC')))?.[1];
    // A maker's unit gives way to a row of units. For a time, that row holds the zone.
    const unit =
      (listed && identify(stated)?.quantity !== 'time' ? undefined : documented?.unit) ??
      stated.unit ??
      settings.units[source] ??
      settings.units[identify(stated)?.quantity ?? ''];
    const origin = documented ? `as ${dialect.name} files have it` : stated.quantity && 'by its place';
    return { ...stated, ...documented, unit, origin, unread: source ? undefined : 'it has no heading' };
  });
  const quantities = layout.map((stated, index) => chosen.get(index) ?? identify(stated)?.quantity);
  for (const { quantity, key, value } of settings.unreadable)
    if (!quantities.includes(quantity))
      context.warnings.add(
        `The header's ${key} is "${value.slice(0, 40)}", which is not used. Give the ${quantity === 'time' ? 'time with --time' : 'position with --position'}.`,
      );
  const flags = flagsAmong(layout);
  const ofTable = provenMark(rows.sample.slice(0, 100).flatMap((cells) => cells.slice(0, own.length)));

  const columns = layout.map((stated, index): TableColumn => {
    const quantity = quantities[index];
    const isAngle = quantity === 'lat' || quantity === 'lon';
    const written =
      isAngle || quantity === 'time'
        ? undefined
        : unitInCells(cellsOf(index), quantity, stated.unit ?? identify(stated)?.unit);
    if (written) stated.unit ??= written;
    const bare = (cell: string): string => (written ? withoutUnit(cell, written) : cell);
    const found = cellsOf(index).map(bare);
    const text = (cells: readonly string[]): string => bare(cells[index] ?? '');
    const isText = found.filter(isNumber).length * 2 < found.length;
    if (headingKey(stated.source) === 'datamode')
      return { stated, text, parse: (cell) => cell.toUpperCase().charCodeAt(0) };
    if (isText && flags.has(index)) return wordFlags(context, stated, text, found);
    const isVital =
      stated.source === context.options.variable ||
      chosen.has(index) ||
      (quantity !== undefined && quantityOf(stated.source) !== undefined);
    if (isText && quantity !== 'time' && !isAngle && !isVital && !stated.unread) {
      stated.unread = 'it holds text';
      if (quantityOf(quantity ?? '') && found.some((cell) => /^[+-]?\d/.test(cell)))
        context.warnings.add(
          `${stated.source} is left out, since it holds text such as "${found[0].slice(0, 40)}". Write plain numbers.`,
        );
    }
    if (stated.unread) return { stated, text, parse: () => NaN };

    const mark =
      quantity === 'time'
        ? (provenMark(found) ?? 'point')
        : decimalMark(
            context,
            stated.source,
            found,
            // No latitude has thousands.
            stated.isConstant || isAngle
              ? found.some((cell) => cell.includes(','))
                ? 'comma'
                : 'point'
              : ofTable,
          );
    const fills = dialect?.fills;
    const parse: CellParser = (cell) => {
      const value = parseNumber(cell, mark);
      if (value !== undefined) return fills?.includes(value) ? NaN : value;
      return isAngle ? parseDegrees(cell, quantity) : undefined;
    };
    return { stated, text, parse };
  });

  for (const [index, quantity] of quantities.entries())
    if (quantity === 'lat' || quantity === 'lon') joinDegrees(table, columns, index, quantity);
  checkLetters(table, quantities.indexOf('lat'), quantities.indexOf('lon'));
  const time = [...chosen].find(([, name]) => name === 'time')?.[0];
  if (time === undefined && isChosen(context, 'time')) return columns;
  preferPayload(table, columns, joinTimes(table, columns, time));
  return columns;
}

function wordFlags(
  { warnings }: ReadContext,
  stated: Stated,
  text: TableColumn['text'],
  found: readonly string[],
): TableColumn {
  const strange = found.find((cell) => !isNumber(cell) && gradeOfWord(cell) === undefined);
  if (strange !== undefined)
    warnings.add(
      `${stated.source} has the flag "${strange.slice(0, 40)}", whose meaning we do not know. It flags nothing.`,
    );
  const scheme = new Map([
    [FLAG.suspect, 'suspect'],
    [FLAG.fail, 'bad'],
  ]);
  return {
    stated: { ...stated, flags: { scheme } },
    text,
    parse: (cell) => gradeOfWord(cell) ?? Number(cell),
  };
}

/** Minutes, seconds and the hemisphere may each have a column after the degrees'. */
function joinDegrees(
  { headings, cellsOf }: Table,
  columns: TableColumn[],
  index: number,
  axis: 'lat' | 'lon',
): void {
  const parts = [index];
  const patterns = [/^(lat|lon)[a-z]*min|^min(utes?)?$/, /^(lat|lon)[a-z]*sec|^sec(onds?)?$/];
  const next = (): number => index + parts.length;
  const key = (): string => (headings.at(next()) ?? '').toLowerCase().replace(/[^a-z]/g, '');
  for (const pattern of patterns)
    if (pattern.test(key()) && (parts.length > 1 || key().startsWith(axis))) parts.push(next());
  const letters = axis === 'lat' ? /^(N|S|north|south)$/i : /^(E|W|east|west)$/i;
  const found = next() < headings.length ? cellsOf(next()) : [];
  const hemisphere = found.length > 0 && found.every((cell) => letters.test(cell)) ? next() : -1;
  if ((parts.length === 1 && hemisphere < 0) || columns[index].stated.unread) return;

  const column = columns[index];
  const joined = [...parts.slice(1), ...(hemisphere < 0 ? [] : [hemisphere])];
  for (const part of joined) columns[part].stated.unread = `it is part of ${axis}`;
  column.stated.origin = `with ${joined.map((part) => headings[part]).join(' and ')}`;
  column.text = (cells) => {
    const numbers = parts.map((part) => cells[part] ?? '');
    if (numbers.some(isMissing)) return '';
    const letter = cells[hemisphere]?.slice(0, 1) ?? '';
    // A sign that the letter repeats is no second one.
    return `${/[SW]/i.test(letter) ? numbers.join(' ').replace(/^-/, '') : numbers.join(' ')} ${letter}`;
  };
  column.parse = (text) => (text ? parseDegrees(text, axis) : NaN);
}

function checkLetters({ context, headings, sample }: Table, lat: number, lon: number): void {
  const swapped = sample.filter(
    (cells) => /[EW]/.test(cells[lat] ?? '') && /[NS]$|^[NS]/.test(cells[lon] ?? ''),
  );
  if (swapped.length * 2 > sample.length)
    throw swappedError(context.name, swapped[0][lat], headings[lat], headings[lon]);
}

/**
 * A vehicle's log may have its payload's table appended, from the payload's own date on. What the payload measured is
 * then preferred to the vehicle's sensors of the same name.
 */
function preferPayload({ headings }: Table, columns: readonly TableColumn[], times: readonly number[]): void {
  const start = Math.max(...times.filter((index) => !columns[index].stated.isConstant));
  const quantities = columns.map(({ stated }) => identify(stated)?.quantity);
  const isDate = (heading: string): boolean => /^date/i.test(heading);
  const first = headings.findIndex(isDate);
  if (
    !isDate(headings[start] ?? '') ||
    first >= start ||
    !quantities.slice(first, start).some((name) => name && name !== 'time')
  )
    return;
  for (const { stated } of columns.slice(start).filter((column) => !column.stated.isConstant))
    stated.precedence = (stated.precedence ?? 0) + 1;
}
