import { InputError } from '#lib/core/input-error';
import type { Column } from '../data-file.js';
import { headingKey, quantityOf, unitOf } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import { conversionOf } from '../units.js';
import { parseDegrees } from './degrees.js';
import type { Cells, Sheet } from './delimited.js';
import { decimalMark, isMissing, isNumber, parseNumber, provenMark } from './numbers.js';
import { type CellParser, timeParser } from './time-column.js';

export interface TableColumn extends Column {
  cell(cells: readonly string[]): string;
  parse: CellParser;
}

const TIME_OF_DAY = /^\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([AP]M|Z|UTC)?$/i;

/** How to read each column that holds numbers or times. Several may claim the same quantity. */
export function tableColumns(
  context: ReadContext,
  sheet: Sheet,
  units: readonly string[],
  sample: readonly Cells[],
): TableColumn[] {
  const { headings } = sheet;
  const names = columnNames(context, headings);
  const cellsOf = (index: number): string[] =>
    sample.map(({ cells }) => cells.at(index) ?? '').filter((cell) => !isMissing(cell));
  const ofTable = provenMark(sample.slice(0, 100).flatMap(({ cells }) => cells));
  const clock = names.findIndex((name, k) => name === 'time' && TIME_OF_DAY.test(cellsOf(k).at(0) ?? ''));

  return headings.flatMap((source, index): TableColumn[] => {
    const [name, found] = [names[index], cellsOf(index)];
    const unit = unitOf(source) ?? (units.at(index)?.replace(/^[([](.*)[)\]]$/, '$1') || undefined);
    let cell = (cells: readonly string[]): string => cells[index] ?? '';
    if (!source || index === clock) return [];
    if (name === 'time') {
      if (clock >= 0 && /^\D*\d+\D+\w+\D+\d+( 0?0:00(:00)?)?$/.test(found.at(0) ?? ''))
        cell = (cells) =>
          cells[index] && `${cells[index].replace(/ 0?0:00(:00)?$/, '')} ${cells[clock] ?? ''}`;
      const allCells = function* (): Generator<string> {
        for (const { cells } of sheet.rows()) yield cell(cells);
      };
      const texts = sample.map(({ cells }) => cell(cells));
      const parse = timeParser(context, { heading: source, unit }, texts, allCells);
      if (parse) return [{ name, unit: 's since 1970', source, cell, parse }];
      context.warnings.add(`${source} is not used as the time, since it holds neither dates nor Unix times.`);
    }
    const isText = found.filter(isNumber).length * 2 < found.length;
    if (isText && (name === 'time' || !quantityOf(name)) && name !== context.options.variable) return [];

    const mark = decimalMark(context, source, found, ofTable);
    const { scale, offset, unit: usual } = conversionOf(name, unit);
    const parse: CellParser = (text) => {
      const value = parseNumber(text, mark);
      if (value !== undefined) return value * scale + offset;
      return name === 'lat' || name === 'lon' ? parseDegrees(text, name) : undefined;
    };
    return [{ name: name === 'time' ? 'elapsed' : name, unit: usual, source, cell, parse }];
  });
}

/** The quantity under each heading, or else the heading without its unit. */
function columnNames({ name: file, options }: ReadContext, headings: readonly string[]): string[] {
  const chosen = new Map<number, string>();
  const { variable = '', columns = {} } = options;
  const wanted = quantityOf(variable);
  if (wanted && wanted !== variable && headings.includes(variable))
    chosen.set(headings.indexOf(variable), wanted);
  for (const [quantity, heading] of Object.entries(columns)) {
    const index = [
      headings.indexOf(heading),
      headings.findIndex((other) => headingKey(other) === headingKey(heading)),
      /^\d+$/.test(heading) && Number(heading) <= headings.length ? Number(heading) - 1 : -1,
    ].find((found) => found >= 0);
    if (index === undefined)
      throw new InputError(`${file} has no column "${heading}". Its columns are: ${headings.join(', ')}.`);
    chosen.set(index, quantityOf(quantity) ?? quantity);
  }
  const bare = (heading: string): string => heading.replace(/(?<=.)\s*[([].*/s, '');
  const taken = new Set(chosen.values());
  return headings.map((heading, index) => {
    const name = quantityOf(heading) ?? bare(heading);
    const isRepeat = !quantityOf(heading) && headings.slice(0, index).some((other) => bare(other) === name);
    if (isRepeat) return chosen.get(index) ?? `${name}_${index + 1}`;
    if (!taken.has(name) || (name === 'time' && headingKey(heading) === 'time'))
      return chosen.get(index) ?? name;
    return chosen.get(index) ?? (heading === name ? `${name}_${index + 1}` : heading);
  });
}
