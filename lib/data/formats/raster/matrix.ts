import { InputError } from '#lib/core/input-error';
import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import type { Sheet } from '../table/sheet.js';
import { parseNumber, provenMark } from '../table/numbers.js';
import { DEGREES } from './degrees.js';
import { checkCells, rasterContents } from './raster.js';

/** A table whose first row and first column are its axes. The corner, as in `lat\lon`, says which is which. */
export function readMatrix(sheet: Sheet, context: ReadContext): Contents {
  const { name, options, warnings } = context;
  const [corner, ...top] = sheet.headings.slice(0, sheet.headings.findLastIndex(Boolean) + 1);
  const mark =
    options.decimal ?? provenMark(top) ?? (top.some((cell) => cell.includes(',')) ? 'comma' : 'point');
  const numbers = (cells: readonly string[], place: string): Float64Array =>
    Float64Array.from(cells, (cell) => {
      const value = parseNumber(cell, mark);
      if (value === undefined)
        throw new InputError(`${name}, ${place}: "${cell.slice(0, 40)}" is not a number. Correct it.`);
      return value;
    });
  const lines: Float64Array[] = [];
  for (const { line, cells } of sheet.rows()) {
    if (cells.length <= top.length || cells.slice(top.length + 1).some(Boolean))
      throw new InputError(
        `${name}, line ${line}: there are ${cells.length - 1} values for ${top.length} columns. Export it again.`,
      );
    checkCells(name, top.length, lines.push(numbers(cells.slice(0, top.length + 1), `line ${line}`)));
  }

  const [across, down] = [numbers(top, 'first row'), Float64Array.from(lines, ([first]) => first)];
  if (![across, down].every(isAxis))
    throw new InputError(
      `${name}: as a matrix, its first row and column must each rise or fall steadily. If it is a table, give it headings.`,
    );
  const exceeds = (axis: Float64Array): boolean => axis.some((value) => Math.abs(value) > 90);
  const label = /lat|lon/i.exec(corner)?.[0].toLowerCase();
  const isTurned = label ? label === 'lon' : exceeds(down);
  if (!label && !exceeds(down) && !exceeds(across))
    warnings.add(
      'Rows are read as latitudes and columns as longitudes. If it is the other way, write lon\\lat in the corner.',
    );
  const [xs, ys] = isTurned ? [down, across] : [across, down];
  if (exceeds(ys))
    throw new InputError(
      `${name} has latitudes beyond 90°. Write lat\\lon in the corner if rows are latitudes, else lon\\lat.`,
    );
  const values = new Float64Array(xs.length * ys.length).map((_, k) => {
    const [i, j] = [k % xs.length, Math.floor(k / xs.length)];
    return isTurned ? lines[i][j + 1] : lines[j][i + 1];
  });
  return rasterContents({ format: 'matrix', xs, ys, values, projection: DEGREES }, context);
}

function isAxis(values: Float64Array): boolean {
  return (
    values.length > 1 &&
    values.every((value, k) => k === 0 || (value - values[k - 1]) * (values[1] - values[0]) > 0)
  );
}
