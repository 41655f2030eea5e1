import { LocalFrame } from '#lib/core/geo/local-frame';
import { InputError } from '#lib/core/input-error';
import { DEGREE } from '#lib/core/numerics/scalar';
import { checkLimit, LIMITS } from '../limits.js';
import { headingKey, unitOf } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import type { Sheet } from '../table/sheet.js';
import { parseNumber, provenMark } from '../table/numbers.js';
import { take } from '../take.js';
import type { TimedPosition } from '#lib/core/geo/position-at';

/** A row of a Neptus export, which has a file for each type of IMC message. */
export interface Exported {
  line: number;
  time: number;
  system: string;
  /** A number in some versions of Neptus, and a name in others. */
  entity: string;
  fields: number[];
}

export function exportedRows(
  { name, warnings }: ReadContext,
  sheet: Sheet,
  fields: readonly string[],
): Exported[] {
  const keys = sheet.headings.map(headingKey);
  const indices = ['timestamp', ...fields].map((field) => keys.indexOf(field));
  if (indices.includes(-1))
    throw new InputError(
      `${name} lacks one of the columns ${fields.join(', ')}. Export it again from Neptus.`,
    );
  const [system, entity] = [keys.indexOf('system'), keys.indexOf('entity')];
  const mark = provenMark(take(sheet.rows(), 50).map(({ cells }) => cells[indices[0]] ?? ''));
  const rows: Exported[] = [];
  const damaged: number[] = [];
  for (const { line, cells } of sheet.rows()) {
    const [time, ...values] = indices.map((index) => parseNumber(cells[index] ?? '', mark) ?? NaN);
    if (Number.isNaN(time) || cells.length < keys.length) damaged.push(line);
    else rows.push({ line, time, system: cells[system], entity: cells[entity], fields: values });
    checkLimit(name, rows.length, LIMITS.heldRows, 'or more rows', 'Import the log, Data.lsf.gz, instead.');
  }
  if (damaged.length > 0)
    warnings.add(`${damaged.length} damaged rows of ${name} are left out, the first on line ${damaged[0]}.`);
  return rows;
}

/** EstimatedState's lat and lon are only an origin, in radians. x and y are metres north and east of it. */
export function exportedFixes(context: ReadContext, sheet: Sheet): (TimedPosition & Exported)[] {
  const unit = /deg|°/i.test(
    unitOf(sheet.headings.find((heading) => headingKey(heading) === 'lat') ?? '') ?? '',
  )
    ? 1
    : 1 / DEGREE;
  return exportedRows(context, sheet, ['lat', 'lon', 'x', 'y', 'depth']).flatMap((row) => {
    const [lat, lon, north, east, depth] = row.fields;
    if (lat === 0 && lon === 0) return [];
    return [
      {
        ...row,
        ...new LocalFrame({ lat: lat * unit, lon: lon * unit }).toGeoPosition({ north, east, depth }),
      },
    ];
  });
}
