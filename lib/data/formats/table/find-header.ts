import { COORDINATES } from '#lib/data/quantities';
import { quantityMeant } from '../meaning/identify.js';
import { isMeasure } from './cell-units.js';
import { isMissing, isNumber } from './numbers.js';
import { type Cells, isData, MAX_COLUMNS, widthOf } from './sheet.js';

export type Header = Cells & { score: number };

export function quantitiesIn(cells: readonly string[]): Set<string> {
  return new Set(
    cells.flatMap((cell) => (/^\D/.test(cell) && !isMissing(cell) ? (quantityMeant(cell) ?? []) : [])),
  );
}

/** The row above the first numbers that names the most quantities, a position above all. */
export function findHeader(rows: readonly string[][]): Header | undefined {
  let best: (Header & { known: Set<string>; isSettings: boolean }) | undefined;
  let values = 0;
  for (const [index, cells] of rows.entries()) {
    const filled = cells.filter((cell) => cell);
    if (filled.length < 2) continue;
    const numbers = filled.filter(isNumber).length;
    const isAxis = !best && numbers >= 2 && cells.slice(1).every((cell) => !cell || isNumber(cell));
    if (isAxis && /^$|lat|lon/i.test(cells[0]) && !isNumber(cells[0])) {
      const next = rows.slice(index + 1, index + 4).find(isData);
      if (next && isNumber(next[0])) return { line: index + 1, cells, score: 2 };
    }
    // A glider's rows are mostly NaN.
    if ((numbers + filled.filter(isMissing).length) * 2 >= filled.length) {
      if (best && !best.isSettings && (best.score >= 4 || (best.known.size >= 2 && ++values > 50))) break;
      continue;
    }
    if (filled.length > MAX_COLUMNS) continue;
    const below = rows.slice(index + 1, index + 8).filter(isData);
    const misfit = (row: readonly string[]): number =>
      row.some(isMeasure)
        ? Math.min(Math.abs(row.length - cells.length), Math.abs(widthOf(row) - widthOf(cells)))
        : Infinity;
    const least = Math.min(...below.map(misfit));
    // Among numbers, or above none, only a position can make a row the headings.
    if ((numbers > 0 || least > 1) && !filled.some((cell) => /lat/i.test(cell))) continue;
    const known = quantitiesIn(filled);
    const isPlaced = known.has('lat') && known.has('lon');
    const score =
      (isPlaced ? 4 : 0) + (least <= 1 ? 1 : 0) + (least === 0 ? 0.01 : 0) + Math.min(0.5, known.size / 20);
    const isProse =
      !isPlaced && (filled.some(isNumber) || (new Set(filled).size * 2 < filled.length && known.size < 2));
    if (score < 1 || isProse) continue;

    const measures = [...known].some((name) => !['time', 'lat', 'lon', 'seabed'].includes(name));
    // A later session of the same instrument, or a row of units such as Slocum's "timestamp lat lon".
    const isKin =
      best !== undefined &&
      best.score % 4 >= 1 &&
      [...known].filter((name) => best?.known.has(name)).length >= 2;
    const follows =
      best?.isSettings === true &&
      measures &&
      known.size >= 2 &&
      [...known].some((name) => !COORDINATES.includes(name));
    if (follows || (score > (best?.score ?? 0) && !(isKin && !best?.isSettings))) {
      // One row that says where and when is a station's, with its readings in a table below.
      const isSettings =
        !measures && below.length > 2 && below[0].some(isNumber) && quantitiesIn(below[1]).size >= 2;
      best = { line: index + 1, cells, score, known, isSettings };
    }
  }
  return best && { line: best.line, cells: best.cells, score: best.score };
}
