import { InputError } from '#lib/core/input-error';
import { DAY } from '#lib/core/units';
import { checkLimit, LIMITS } from '../limits.js';
import { parseTimeUnits } from '../times.js';
import { type Dataset, named, product, type Range, textOf, type Variable } from './dataset.js';
import type { OpenDataset, Patch } from './open-dataset.js';
import { unpackWater } from './land-mask.js';
import { quantityIn } from './naming.js';
import { unpack } from './unpack.js';

/** A variable over a patch, whatever the order of its dimensions. */
export interface Slab {
  time: string | undefined;
  level: string | undefined;
  steps: number;
  levels: number;
  at(step: number, level: number, place: number): number;
}

/** The first day of the Gregorian calendar, in Unix seconds. */
const GREGORIAN_START = -12_219_292_800;

export function readSlab(file: OpenDataset, variable: Variable, patch: Omit<Patch, 'places'>): Slab {
  const { dimensions, shape } = variable;
  const [y, x] = patch.dimensions;
  const others = dimensions.filter((name) => name !== y && name !== x);
  const sizeOf = (name: string | undefined): number => shape[dimensions.indexOf(name ?? '')] ?? 1;
  const time = timeDimension(file, others);
  const rest = others.filter((name) => name !== time);
  const level = rest.find((name) => sizeOf(name) > 1) ?? rest.at(-1);
  if (rest.some((name) => name !== level && sizeOf(name) > 1)) {
    throw new InputError(
      `${file.name}: ${variable.name} varies along ${rest.join(' and ')}, and only one can be depth. Pick one value of the other with ncks -d.`,
    );
  }
  const { picks } = patch;
  const width = picks?.length ?? patch.columns.reduce((sum, [, count]) => sum + count, 0);
  const total = product(others.map(sizeOf)) * patch.rows[1] * width;
  checkLimit(
    file.name,
    total,
    LIMITS.slabValues,
    `values of ${variable.name} over the area`,
    'Keep fewer times, with ncks -d.',
  );

  const readPart = (columns: Range, steps: Range): { values: Float64Array; strides: number[] } => {
    const ranges = dimensions.map((name, k): Range =>
      name === y ? patch.rows : name === x ? columns : name === time ? steps : [0, shape[k]],
    );
    const strides = [time, level, y, x].map((name) => {
      const index = dimensions.indexOf(name ?? '');
      return index < 0 ? 0 : product(ranges.slice(index + 1).map(([, count]) => count));
    });
    return { values: unpackWater(file, variable, ranges), strides };
  };
  const [steps, levels] = [sizeOf(time), sizeOf(level)];
  if (picks) {
    // A mesh's nodes near the area may lie anywhere in its list, so a step at a time is read and thinned.
    const [span] = patch.columns;
    checkLimit(
      file.name,
      span[1] * levels,
      5 * LIMITS.slabValues,
      `values of ${variable.name} in a time step`,
      'Cut it to the area.',
    );
    const kept = Array.from({ length: steps }, (_, step) => {
      const { values, strides } = readPart(span, [step, 1]);
      return new Float64Array(levels * width).map(
        (_, k) => values[Math.floor(k / width) * strides[1] + (picks[k % width] - span[0]) * strides[3]],
      );
    });
    return {
      time,
      level,
      steps,
      levels,
      at: (step, k, place) => kept[steps > 1 ? step : 0][(levels > 1 ? k : 0) * width + place],
    };
  }
  const parts = patch.columns.map((columns) => readPart(columns, [0, steps]));
  const seam = patch.columns[0][1];
  const at = (step: number, k: number, place: number): number => {
    const i = place % width;
    const { values, strides } = parts[i < seam ? 0 : 1];
    return values[
      step * strides[0] +
        k * strides[1] +
        ((place - i) / width) * strides[2] +
        (i < seam ? i : i - seam) * strides[3]
    ];
  };
  return { time, level, steps, levels, at };
}

export function timeDimension(dataset: Dataset, dimensions: readonly string[]): string | undefined {
  return dimensions.find((name) => /time/i.test(name) || timeVariable(dataset, name));
}

function timeVariable(dataset: Dataset, dimension: string): Variable | undefined {
  return [named(dataset, dimension), ...dataset.variables].find(
    (variable) =>
      variable?.dimensions.join() === dimension &&
      (quantityIn(variable) === 'time' || / since /i.test(textOf(variable, 'units'))),
  );
}

export function timesAlong(file: OpenDataset, dimension: string | undefined): number[] {
  const variable =
    dimension === undefined
      ? file.variables.find(
          (one) =>
            one.shape.length === 0 &&
            quantityIn(one) === 'time' &&
            parseTimeUnits(textOf(one, 'units'))?.epoch !== undefined,
        )
      : timeVariable(file, dimension);
  return variable ? [...unpack(variable).map(toUnixTime(file, variable))] : [];
}

export function toUnixTime({ name, warnings }: OpenDataset, variable: Variable): (value: number) => number {
  const [units, calendar] = [textOf(variable, 'units'), textOf(variable, 'calendar').toLowerCase()];
  const parsed = parseTimeUnits(units);
  if (!parsed) {
    throw new InputError(
      `${name}: ${variable.name} has the units "${units}". Give it units such as "hours since 2020-01-01", with ncatted.`,
    );
  }
  const { step, epoch = 0 } = parsed;
  if (parsed.epoch === undefined)
    warnings.add(`${variable.name} is in "${units}" with no epoch, so it has no dates.`);
  if (/^(noleap|36\d_day|all_leap)$/.test(calendar))
    warnings.add(
      `${variable.name} follows the ${calendar} calendar. Its days are counted as real ones, so dates drift.`,
    );
  // The standard calendar is Julian before 1582, and some models count from the year 1.
  const year = new Date(epoch * 1000).getUTCFullYear() - 1;
  const isJulian = epoch < GREGORIAN_START && calendar !== 'proleptic_gregorian';
  const shift = isJulian ? (Math.floor(year / 100) - Math.floor(year / 400) - 2) * DAY : 0;
  return (value) => epoch + shift + value * step;
}
