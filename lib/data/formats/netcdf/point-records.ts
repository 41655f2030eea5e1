import { entryOf } from '#lib/core/maps';
import { quantityNamed } from '#lib/data/quantities';
import type { Records } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import { interpret } from '../meaning/interpret.js';
import type { Stated } from '../meaning/stated.js';
import type { FoundRow } from '../meaning/found.js';
import { parseTimeUnits } from '../times.js';
import { product, type Range, textOf, type Variable } from './dataset.js';
import { flagsStated, letterVariables } from './flag-variables.js';
import type { OpenDataset } from './open-dataset.js';
import { type IndexAlong, indicesAlong } from './instances.js';
import { isMesh } from './mesh.js';
import { columnsOf, quantityIn, statedOf } from './naming.js';
import { toUnixTime } from './slab.js';
import { platformsByRow } from './trajectory-names.js';
import { unpack } from './unpack.js';

const BLOCK_ROWS = 65_536;

/** CF's points, trajectories, time series and profiles, where latitude and longitude are not a grid's or a mesh's. */
export function pointRecords(file: OpenDataset): Records | undefined {
  const widest = readingVariable(file);
  if (!widest) return undefined;
  const along = indicesAlong(file, widest);
  const all = [...file.variables, ...letterVariables(file)];
  const variables = all.filter(({ dimensions, shape }) =>
    dimensions.every((name, k) => along.has(name) || shape[k] === 1),
  );
  for (const { name } of all.filter((variable) => !variables.includes(variable)))
    file.leftOut.set(name, `it does not run along ${widest.dimensions.join(' and ')}`);
  const layout = layoutOf(file, variables);
  const ofReading = [...variables.keys()].filter(
    (k) => !layout[k].flags && variables[k].dimensions.join() === widest.dimensions.join(),
  );

  const [length = 1, ...inner] = widest.shape;
  const step = Math.max(1, Math.floor(BLOCK_ROWS / (product(inner) || 1)));
  const kept = new Map<Variable, Float64Array>();
  const readBlock = (block: Range): ((row: number) => number)[] =>
    variables.map((variable, k) => {
      const ranges = variable.dimensions.map((name, axis): Range =>
        name === widest.dimensions[0] ? block : [0, variable.shape[axis]],
      );
      checkLimit(
        file.name,
        product(ranges.map(([, count]) => count)),
        LIMITS.slabValues,
        `values of ${variable.name} at once`,
        'Split it with ncks.',
      );
      const read = (): Float64Array => {
        const values = unpack(variable, ranges, file.warnings);
        return layout[k].quantity === 'time' ? values.map(toUnixTime(file, variable)) : values;
      };
      const values = ranges.includes(block) ? read() : entryOf(kept, variable, read);
      const axes: IndexAlong[] = variable.dimensions.map((name) => along.get(name) ?? (() => 0));
      return (row) => {
        let flat = 0;
        for (let axis = 0; axis < axes.length; axis++)
          flat = flat * ranges[axis][1] + axes[axis](row) - ranges[axis][0];
        return values[flat] ?? NaN;
      };
    });
  // The first rows are read several times, to judge the columns.
  let first: ReturnType<typeof readBlock> | undefined;

  const rows = function* (): Generator<FoundRow> {
    checkLimit(
      file.name,
      product(widest.shape) * variables.length,
      LIMITS.inspectedValues / 4,
      'values',
      'Split it with ncks.',
    );
    const platformOf = platformsByRow(file, along);
    for (let start = 0; start < length && product(inner) > 0; start += step) {
      const block: Range = [start, Math.min(step, length - start)];
      const readers = start === 0 ? (first ??= readBlock(block)) : readBlock(block);
      for (let row = start * product(inner); row < (start + block[1]) * product(inner); row++) {
        // Profiles are padded to the length of the longest.
        if (inner.length > 0 && ofReading.every((k) => Number.isNaN(readers[k](row)))) continue;
        yield { platform: platformOf(row), line: row + 1, values: readers.map((read) => read(row)) };
      }
    }
  };
  return interpret({ layouts: [layout], rows, projection: file.projection }, file);
}

/** The variable that has a value for every reading. Undefined for a grid or a mesh. */
function readingVariable(file: OpenDataset): Variable | undefined {
  const columns = columnsOf(file, file);
  const [lat, lon, time] = ['lat', 'lon', 'time'].map((axis) =>
    file.variables.find((_, k) => columns[k].name === axis),
  );
  const isFeature = /^(point|trajectory|profile|timeSeries)/i.test(textOf(file, 'featureType'));
  const measured = file.variables.filter((variable) => quantityNamed(quantityIn(variable) ?? '')?.limits);
  const widest = (measured.length > 0 ? measured : file.variables)
    .toSorted((a, b) => product(b.shape) - product(a.shape))
    .at(0);
  if (!lat || !lon) return isFeature || (widest?.shape.length === 1 && time) ? widest : undefined;
  if (isMesh(file, lat, lon)) return undefined;
  if (lat.shape.length > 1)
    return isFeature || time?.dimensions.join() === lat.dimensions.join() ? widest : undefined;
  if (lat.dimensions.join() === lon.dimensions.join() || product([...lat.shape, ...lon.shape]) <= 1)
    return widest;
  // Copernicus gives the positions of its stations dimensions of their own, which nothing else has.
  const isGrid = file.variables.some(({ dimensions }) =>
    [lat, lon].every((axis) => dimensions.includes(axis.dimensions[0])),
  );
  return isGrid || lat.shape[0] !== lon.shape[0] ? undefined : widest;
}

function layoutOf(file: OpenDataset, variables: readonly Variable[]): Stated[] {
  const hasDates = (variable: Variable): boolean =>
    parseTimeUnits(textOf(variable, 'units'))?.epoch !== undefined;
  const flags = variables.map((variable) => flagsStated(file, variable));
  const named = variables.filter(
    (variable, k) =>
      !flags[k] && (quantityIn(variable) === 'time' || variable.name === file.options.columns?.time),
  );
  const counted = named.filter((variable) => parseTimeUnits(textOf(variable, 'units')));
  const times =
    [named.filter(hasDates), variables.filter(hasDates).slice(0, 1), counted].find(
      (list) => list.length > 0,
    ) ?? [];
  for (const variable of times.length > 0 ? [] : named)
    file.warnings.add(
      `${variable.name} has the units "${textOf(variable, 'units')}", and gives no times. Give it units such as "hours since 2020-01-01", with ncatted.`,
    );
  return variables.map((variable, k) => ({
    ...statedOf(variable),
    flags: flags[k],
    // Of a glider's two positions, that of each reading and not that of its profile.
    precedence: product(variable.shape),
    ...(times.includes(variable) ? { quantity: 'time' } : named.includes(variable) && { quantity: null }),
    ...(['sample_dimension', 'instance_dimension'].some((role) => textOf(variable, role)) && {
      unread: 'it says whose each reading is',
    }),
  }));
}
