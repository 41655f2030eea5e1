import { COORDINATES, QUANTITIES, quantitiesWith, quantityNamed } from '../quantities.js';
import type { Column } from './data-file.js';

/** A heading without its unit, case and punctuation: `Latitude [degrees_north]` gives `latitude`. */
export function headingKey(heading: string): string {
  return heading
    .normalize('NFKC')
    .replace(/(?<=.)[([].*/s, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The known quantity that a heading names. */
export function quantityOf(heading: string): string | undefined {
  if (heading.length > 200) return undefined;
  return quantityKeyed(headingKey(heading)) ?? quantityKeyed(headingKey(heading.replace(trailingUnit(), '')));
}

export function unitOf(heading: string): string | undefined {
  const bracketed = /[([]\s*(.+?)\s*[)\]]\s*$/.exec(
    heading.slice(0, 200).replaceAll('（', '(').replaceAll('）', ')'),
  )?.[1];
  // THREDDS writes depth[unit="m"].
  return (
    bracketed?.replace(/^units?="?(.*?)"?$/, '$1') ??
    (quantityOf(heading) && trailingUnit().exec(heading)?.[1])
  );
}

/** The column that a user means: by the file's own name first, and then by any name of the same quantity. */
export function findColumn(columns: readonly Column[], wanted: string): number {
  // A column that was denied the name, such as the seabed's DEPTH, must not be found by its heading.
  if (COORDINATES.includes(wanted)) return columns.findIndex(({ name }) => name === wanted);
  const tests = [
    ({ name }: Column) => name === wanted,
    ({ source }: Column) => source === wanted,
    ({ source }: Column) => headingKey(source) === headingKey(wanted),
    ({ name }: Column) => name === quantityOf(wanted),
  ];
  return tests.map((test) => columns.findIndex(test)).find((index) => index >= 0) ?? -1;
}

/** Time, lat, lon and depth in our units. `source` is where the file has them, if not under those names. */
export function coordinateColumns(source?: string): Column[] {
  return COORDINATES.map((name) => ({ name, unit: quantityNamed(name)?.unit, source: source ?? name }));
}

function quantityKeyed(key: string): string | undefined {
  return QUANTITIES.find(({ name, headings }) => headings && (name === key || headings.includes(key)))?.name;
}

let trailing: { quantities: number; pattern: RegExp } | undefined;

function trailingUnit(): RegExp {
  if (trailing?.quantities !== QUANTITIES.length) {
    const units = quantitiesWith('endings').map(({ endings }) => endings.source);
    trailing = { quantities: QUANTITIES.length, pattern: new RegExp(`[\\s_,.-]+(${units.join('|')})$`, 'i') };
  }
  return trailing.pattern;
}
