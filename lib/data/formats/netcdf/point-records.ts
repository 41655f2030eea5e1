import { quantityNamed } from '#lib/data/quantities';
import type { Records, Row } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import { withDerived } from '../seawater.js';
import { indicesIn, product, whole } from './dataset.js';
import type { OpenDataset } from './horizontal.js';
import { columnsOf } from './naming.js';
import { toUnixTime } from './slab.js';
import { platformsByRow } from './trajectory-names.js';
import { unpack } from './unpack.js';

/** CF's points, trajectories, time series and profiles, where latitude and longitude are not a grid's axes. */
export function pointRecords(file: OpenDataset): Records | undefined {
  const all = columnsOf(file, file).map((column, k) => ({ ...column, variable: file.variables[k] }));
  const [lat, lon] = ['lat', 'lon'].map((axis) => all.find(({ name }) => name === axis)?.variable);
  if (!lat || !lon || lat.shape.length > 1) return undefined;
  if (lat.dimensions.join() !== lon.dimensions.join() && product([...lat.shape, ...lon.shape]) > 1)
    return undefined;

  const measured = all.filter(({ name }) => quantityNamed(name)?.limits);
  const [{ variable: widest }] = (measured.length > 0 ? measured : all).toSorted(
    (a, b) => product(b.variable.shape) - product(a.variable.shape),
  );
  const columns = all.filter(({ variable: { dimensions, shape } }) =>
    dimensions.every((name, k) => widest.dimensions.includes(name) || shape[k] === 1),
  );
  const rows = function* (): Generator<Row> {
    checkLimit(
      file.name,
      product(widest.shape) * columns.length,
      5 * LIMITS.slabValues,
      'values',
      'Split it with ncks.',
    );
    const readers = columns.map(({ name, variable, scale, offset }) => {
      const values = unpack(variable).map(
        name === 'time' ? toUnixTime(file, variable) : (value) => value * scale + offset,
      );
      const axes = variable.dimensions.map((dimension) => widest.dimensions.indexOf(dimension));
      return (index: number[]) =>
        values[axes.reduce((flat, axis, k) => flat * variable.shape[k] + (index[axis] ?? 0), 0)];
    });
    const platformOf = platformsByRow(file);
    let line = 0;
    for (const index of indicesIn(whole(widest)))
      yield { platform: platformOf(line), line: ++line, values: readers.map((read) => read(index)) };
  };
  return withDerived({ columns, rows }, file);
}
