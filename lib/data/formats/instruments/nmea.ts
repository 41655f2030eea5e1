import { DAY } from '#lib/core/units';
import type { Contents, Row } from '../data-file.js';
import { interpret } from '../meaning/interpret.js';
import { fromRunTogether } from '../meaning/position.js';
import type { Stated } from '../meaning/stated.js';
import { optionHint, type ReadContext } from '../read-options.js';
import { parseTime } from '../times.js';

/** A logger may put its own time before each. */
const SENTENCE = /\$([A-Z]{2}([A-Z]{3}),[^$*]*)(?:\*([\dA-F]{2}))?/i;
/** Where each sentence has its time of day and its latitude, and whether it has a fix. */
const FIXES = new Map<string, { clock: number; lat: number; isValid: (fields: string[]) => boolean }>([
  ['RMC', { clock: 1, lat: 3, isValid: (fields) => fields[2] === 'A' }],
  ['GGA', { clock: 1, lat: 2, isValid: (fields) => Number(fields[6]) > 0 }],
  ['GLL', { clock: 5, lat: 1, isValid: (fields) => fields[6] !== 'V' }],
]);

interface Sentence {
  line: number;
  type: string;
  fields: string[];
}

/** A log of NMEA 0183: a row for each fix, with the soundings and the water's temperature that follow it. */
export function readNmea(lines: () => Iterable<string>, context: ReadContext): Contents {
  const { warnings, leftOut } = context;
  const sentences = function* (): Generator<Sentence> {
    let [line, damaged] = [0, 0];
    for (const text of lines()) {
      line++;
      const match: (string | undefined)[] | null = SENTENCE.exec(text.slice(0, 1000));
      const [, body = '', type = '', sum] = match ?? [];
      let check = 0;
      for (let k = 0; k < body.length; k++) check ^= body.charCodeAt(k);
      if (match && (sum === undefined || parseInt(sum, 16) === check))
        yield { line, type, fields: body.trim().split(',') };
      else if (match) damaged++;
    }
    if (damaged > 0) warnings.add(`${damaged} sentences fail their checksum, and are left out.`);
  };

  const types = new Set<string>();
  let first: { midnight: number; clock: number } | undefined;
  for (const sentence of sentences()) {
    types.add(sentence.type);
    const midnight = first ? undefined : dateIn(sentence);
    if (midnight !== undefined) first = { midnight, clock: clockIn(sentence.fields[1]) };
  }
  const sounder = ['DPT', 'DBT'].find((type) => types.has(type));
  for (const type of types)
    if (!FIXES.has(type) && !['ZDA', 'MTW', sounder].includes(type))
      leftOut.set(type, 'sentences of this kind are not read');
  if (!first)
    warnings.add('It has no RMC or ZDA sentence with a date, so it has no times. Log one of those too.');
  const unread = (isThere: boolean): Partial<Stated> =>
    isThere ? {} : { source: '', unread: 'it has none' };
  const layout: Stated[] = [
    { source: 'UTC', quantity: 'time', ...unread(first !== undefined) },
    { source: 'latitude', quantity: 'lat' },
    { source: 'longitude', quantity: 'lon' },
    {
      source: sounder ?? '',
      name: 'bathymetry',
      unit: 'm',
      quantity: null,
      ...unread(sounder !== undefined),
    },
    { source: 'MTW', quantity: 'temperature', unit: '°C', ...unread(types.has('MTW')) },
  ];

  const rows = function* (): Generator<Row> {
    // The latest time whose date is known. A time of day belongs to the day that puts it nearest to that.
    let known = first ? first.midnight + first.clock : 0;
    let row: Row | undefined;
    let lost = 0;
    for (const sentence of sentences()) {
      const { line, type, fields } = sentence;
      const [fix, midnight] = [FIXES.get(type), dateIn(sentence)];
      if (midnight !== undefined) known = midnight + clockIn(fields[1]);
      if (fix) {
        const clock = clockIn(fields[fix.clock]);
        const time = clock + DAY * Math.round((known - clock) / DAY);
        const [lat, lon] = [fix.lat, fix.lat + 2].map(
          (at) => (/[SW]/.test(fields[at + 1]) ? -1 : 1) * fromRunTogether(numberIn(fields[at])),
        );
        if (row?.values[0] === time) continue;
        if (row) yield row;
        row =
          fix.isValid(fields) && !Number.isNaN(time + lat + lon)
            ? { line, values: [time, lat, lon, NaN, NaN] }
            : undefined;
        if (row) known = time;
        else lost++;
      } else if (row && type === 'MTW') row.values[4] = numberIn(fields[1]);
      else if (row && type === sounder) {
        // A positive offset is the transducer's depth. A negative one leads to the keel.
        const offset = type === 'DPT' ? Math.max(0, numberIn(fields[2]) || 0) : 0;
        row.values[3] = numberIn(fields[type === 'DPT' ? 1 : 3]) + offset;
        if (offset === 0)
          warnings.add('Its soundings are below the transducer, whose depth it does not give.');
      }
    }
    if (row) yield row;
    if (lost > 0) warnings.add(`${lost} sentences have no fix, and are left out.`);
  };
  if (context.options.utcOffset)
    warnings.add(`NMEA's times are UTC, so ${optionHint('utcOffset', 'HOURS')} is not applied.`);
  return { format: 'nmea', records: interpret({ layouts: [layout], rows }, context) };
}

function numberIn(field: string | undefined): number {
  return field ? Number(field) : NaN;
}

function clockIn(field: string | undefined): number {
  const [, hours, minutes, seconds] = /^(\d\d)(\d\d)(\d\d(?:\.\d+)?)$/.exec(field ?? '') ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

function dateIn({ type, fields }: Sentence): number | undefined {
  if (Number.isNaN(clockIn(fields[1]))) return undefined;
  if (type === 'ZDA') return parseTime(fields.slice(2, 5).join('.'));
  return type === 'RMC' && fields[2] === 'A'
    ? parseTime((fields.at(9) ?? '').replace(/^(\d\d)(\d\d)(\d\d)$/, '$1.$2.$3'))
    : undefined;
}
