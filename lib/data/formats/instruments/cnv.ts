import { InputError } from '#lib/core/input-error';
import { DAY } from '#lib/core/units';
import { quantitiesWith } from '#lib/data/quantities';
import type { Contents, Row } from '../data-file.js';
import { quantityOf } from '../headings.js';
import { interpret } from '../meaning/interpret.js';
import type { Stated } from '../meaning/stated.js';
import type { ReadContext } from '../read-options.js';
import { parseDegrees } from '../table/degrees.js';
import { parseNumber } from '../table/numbers.js';
import { parseTime } from '../times.js';

const FIELD_WIDTH = 11;
const MAX_HEADER_LINES = 20_000;
const YEAR_2000 = 946_684_800;

/** Sea-Bird's converted data: a cast, or a thermosalinograph's track. */
export function readCnv(lines: () => Iterable<string>, context: ReadContext): Contents {
  const header = readHeader(lines(), context.name);
  const setting = (pattern: RegExp): string | undefined =>
    header.map((line) => pattern.exec(line)?.[1].trim()).find(Boolean);
  if (setting(/^# file_type = (binary)/))
    throw new InputError(`${context.name} is a binary .cnv. Convert it to ASCII with Sea-Bird's Translate.`);
  const own = ownColumns(header);
  const badFlag = Number(setting(/^# bad_flag =(.*)/));

  const added: [Stated, (values: number[], row: number) => number][] = [];
  const startText =
    setting(/^# start_time =([^[]*)/) ?? setting(/^\* (?:NMEA UTC \(Time\)|System UTC) =(.*)/);
  const start = parseTime(startText ?? '', context.options);
  const clock = clockOf(own, start, Number(setting(/^# interval = seconds:(.*)/) ?? 0));
  if (clock)
    added.push([
      { quantity: 'time', source: 'start_time', origin: "from the scans' clock, or the header" },
      clock,
    ]);
  for (const axis of ['lat', 'lon'] as const) {
    const degrees = parseDegrees(
      setting(new RegExp(`^\\*+ (?:NMEA )?${axis}\\w* *[=:](.*)`, 'i')) ?? '',
      axis,
    );
    if (degrees !== undefined && !own.some(({ quantity }) => quantity === axis))
      added.push([
        { quantity: axis, source: 'header', isConstant: true, origin: 'from the header' },
        () => degrees,
      ]);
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
      const values = numbers.map((value = NaN) => (value === badFlag ? NaN : value));
      yield { line, values: [...values, ...added.map(([, value]) => value(values, count))] };
      count++;
    }
    const stated = Number(setting(/^# nvalues =(.*)/) ?? count);
    if (stated !== count) context.warnings.add(`Its header promises ${stated} scans, and it holds ${count}.`);
  };
  return {
    format: 'seabird-cnv',
    records: interpret({ layouts: [[...own, ...added.map(([column]) => column)]], rows }, context),
  };
}

function readHeader(lines: Iterable<string>, file: string): string[] {
  const header: string[] = [];
  for (const line of lines) {
    if (header.push(line.replaceAll('\xa0', ' ')) > MAX_HEADER_LINES) break;
    if (/^\s*\*END\*/i.test(line)) return header;
  }
  throw new InputError(`${file} has no *END* line after its header. Copy or export it again.`);
}

/** Older software writes its descriptions in lower case, and its short names have changed. */
function ownColumns(header: readonly string[]): Stated[] {
  const entries = header.flatMap((line) => {
    const match = /^# name \d+ = ([^:]+):?\s*(.*)/.exec(line);
    return match ? [{ source: match[1].trim(), description: match[2] }] : [];
  });
  const patterns = quantitiesWith('seaBird').map(({ name, seaBird }) => ({
    name,
    pattern: new RegExp(seaBird.source, 'i'),
  }));
  return entries.map(({ source, description }, k) => {
    const plain = description.replace(
      /, *(salt water|fresh water|I?P?TS-\d\d|PSS-78|pri(mary)?|sec(ondary)?)(?= *[,[]|$)/gi,
      '',
    );
    const quantity = patterns.find(({ pattern }) => pattern.test(plain))?.name ?? quantityOf(source);
    const scale = /, *(I?P?TS-68) *\[/i.exec(description)?.[1];
    const unit = /\[(.*?)\]/.exec(description)?.[1];
    const isRepeat = entries.findIndex((other) => other.source === source) < k;
    return {
      source,
      name: isRepeat ? `${source}_${k}` : source,
      quantity: quantity === 'time' ? null : (quantity ?? null),
      unit: scale ? `${scale}, ${unit ?? ''}` : unit,
      origin: `by its description, "${description.trim()}"`,
      // The first column of a quantity is the primary sensor's.
      precedence: -k,
    };
  });
}

/** Unix seconds of a scan, from the best clock that the file has. */
function clockOf(
  columns: readonly Stated[],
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
