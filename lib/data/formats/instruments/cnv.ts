import { InputError } from '#lib/core/input-error';
import { DAY } from '#lib/core/units';
import { QUANTITIES } from '#lib/data/quantities';
import type { Column, Contents, Row } from '../data-file.js';
import { quantityOf } from '../headings.js';
import { columnHint, type ReadContext } from '../read-options.js';
import { withDerived } from '../seawater.js';
import { parseDegrees } from '../table/degrees.js';
import { parseNumber } from '../table/numbers.js';
import { parseTime } from '../times.js';
import { type Conversion, conversionOf } from '../units.js';

const FIELD_WIDTH = 11;
const MAX_HEADER_LINES = 20_000;
const YEAR_2000 = 946_684_800;

type CnvColumn = Column & Conversion;

/** Sea-Bird's converted data: a cast, or a thermosalinograph's track. */
export function readCnv(lines: () => Iterable<string>, context: ReadContext): Contents {
  const header = readHeader(lines(), context.name);
  const setting = (pattern: RegExp): string | undefined =>
    header.map((line) => pattern.exec(line)?.[1].trim()).find(Boolean);
  if (setting(/^# file_type = (binary)/))
    throw new InputError(`${context.name} is a binary .cnv. Convert it to ASCII with Sea-Bird's Translate.`);
  const own = ownColumns(header, context);
  const badFlag = Number(setting(/^# bad_flag =(.*)/));

  const added: [Column, (values: number[], row: number) => number][] = [];
  const startText =
    setting(/^# start_time =([^[]*)/) ?? setting(/^\* (?:NMEA UTC \(Time\)|System UTC) =(.*)/);
  const start = parseTime(startText ?? '', context.options);
  const clock = clockOf(own, start, Number(setting(/^# interval = seconds:(.*)/) ?? 0));
  if (clock) added.push([{ name: 'time', unit: 's since 1970', source: 'start_time' }, clock]);
  for (const axis of ['lat', 'lon'] as const) {
    const degrees = parseDegrees(
      setting(new RegExp(`^\\*+ (?:NMEA )?${axis}\\w* *[=:](.*)`, 'i')) ?? '',
      axis,
    );
    if (degrees !== undefined && !own.some(({ name }) => name === axis))
      added.push([{ name: axis, unit: '°', source: 'header' }, () => degrees]);
  }

  const rows = function* (): Generator<Row> {
    let [line, count] = [0, 0];
    for (const text of lines()) {
      if (++line <= header.length || !text.trim()) continue;
      const numbers = splitFields(text, own.length).map((field) => parseNumber(field));
      if (numbers.length !== own.length || numbers.includes(undefined)) {
        const fault = { reason: 'a damaged scan', detail: `it does not hold ${own.length} numbers.` };
        yield { line, values: [...own, ...added].map(() => NaN), fault };
        continue;
      }
      const values = numbers.map((value = NaN, k) =>
        value === badFlag ? NaN : value * own[k].scale + own[k].offset,
      );
      yield { line, values: [...values, ...added.map(([, value]) => value(values, count))] };
      count++;
    }
    const stated = Number(setting(/^# nvalues =(.*)/) ?? count);
    if (stated !== count) context.warnings.add(`Its header promises ${stated} scans, and it holds ${count}.`);
  };
  return {
    format: 'seabird-cnv',
    records: withDerived({ columns: [...own, ...added.map(([column]) => column)], rows }, context),
  };
}

function readHeader(lines: Iterable<string>, file: string): string[] {
  const header: string[] = [];
  for (const line of lines) {
    if (header.push(line) > MAX_HEADER_LINES) break;
    if (/^\s*\*END\*/i.test(line)) return header;
  }
  throw new InputError(`${file} has no *END* line after its header. Copy or export it again.`);
}

/** The first column of a quantity is the primary sensor's, and takes its name. */
function ownColumns(header: readonly string[], { name: file, options, warnings }: ReadContext): CnvColumn[] {
  const entries = header.flatMap((line) => {
    const match = /^# name \d+ = ([^:]+):?\s*(.*)/.exec(line);
    if (!match) return [];
    const [source, description] = [match[1].trim(), match[2]];
    const quantity = QUANTITIES.find(({ seaBird }) => seaBird?.test(description))?.name ?? quantityOf(source);
    return [
      {
        source,
        quantity: quantity === 'time' ? undefined : quantity,
        unit: /\[(.*?)\]/.exec(description)?.[1],
      },
    ];
  });
  const chosen = options.columns ?? {};
  const stray = Object.values(chosen).find((wanted) => !entries.some(({ source }) => source === wanted));
  if (stray)
    throw new InputError(
      `${file} has no column "${stray}". Its columns are: ${entries.map(({ source }) => source).join(', ')}.`,
    );

  return entries.map(({ source, quantity, unit }, k) => {
    const wanted = Object.keys(chosen).find((name) => chosen[name] === source);
    const primary = entries.find((other) => other.quantity === quantity)?.source;
    const isRepeat = entries.findIndex((other) => other.source === source) < k;
    const usual = quantity && primary === source && !(quantity in chosen) ? quantity : source;
    if (quantity === 'salinity' && primary !== source && !(quantity in chosen))
      warnings.add(
        `salinity is the primary sensor's, ${primary ?? ''}. For the other, add ${columnHint({ salinity: source })}.`,
      );
    const name = isRepeat ? `${source}_${k}` : (wanted ?? usual);
    // The brackets also hold remarks, as in [salt water, m].
    const bare = quantity === 'depth' ? unit?.replace(/.*, */, '') : unit;
    return { name, source, ...conversionOf(name === source || isRepeat ? '' : name, bare) };
  });
}

/** Unix seconds of a scan, from the best clock that the file has. */
function clockOf(
  columns: readonly Column[],
  start: number | undefined,
  interval: number,
): ((values: number[], row: number) => number) | undefined {
  const indexOf = (pattern: RegExp): number => columns.findIndex(({ source }) => pattern.test(source));
  const clocks: [RegExp, number | undefined, number][] = [
    [/^timeY$/, 0, 1],
    [/^time[KQ]$/, YEAR_2000, 1],
    [/^timeS$/, start, 1],
    [/^timeM$/, start, 60],
    [/^timeH$/, start, 3600],
  ];
  for (const [pattern, epoch, step] of clocks) {
    const index = indexOf(pattern);
    if (index >= 0 && epoch !== undefined) return (values) => epoch + values[index] * step;
  }
  if (start === undefined) return undefined;
  const day = indexOf(/^time(J|JV2|SCP)$/);
  if (day < 0) return (_, row) => start + row * interval;
  const year = new Date(start * 1000).getUTCFullYear();
  return (values) => {
    // Day 1 is 1 January, and the count may start again at New Year.
    const [same, next] = [year, year + 1].map((of) => Date.UTC(of, 0) / 1000 + (values[day] - 1) * DAY);
    return same < start - 2 * DAY ? next : same;
  };
}

/** A number that fills its field touches the one before. */
function splitFields(line: string, count: number): string[] {
  const words = line.trim().split(/\s+/);
  if (words.length === count || line.trimEnd().length !== count * FIELD_WIDTH) return words;
  return Array.from({ length: count }, (_, k) => line.slice(k * FIELD_WIDTH, (k + 1) * FIELD_WIDTH).trim());
}
