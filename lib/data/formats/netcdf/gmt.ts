import { DecodeError } from '#lib/core/bytes/byte-reader';
import {
  type Attributes,
  type Dataset,
  named,
  numbersOf,
  type Range,
  type Variable,
  whole,
} from './dataset.js';

/** GMT's old layout, which early GEBCO grids share, as a grid with axes. It has ranges, and one list of values from the north. */
export function withGmtAxes(dataset: Dataset): Dataset {
  const [xRange, yRange, spacing, size, z] = ['x_range', 'y_range', 'spacing', 'dimension', 'z'].map((name) =>
    named(dataset, name),
  );
  if (!xRange || !yRange || !spacing || !size || z?.shape.length !== 1) return dataset;
  const [[west, east], [south, north], [dx], [width, height]] = [xRange, yRange, spacing, size].map(
    (variable) => variable.read(whole(variable).map(([, count]): Range => [0, Math.min(2, count)])),
  );
  if (width * height !== z.shape[0] || !(width > 0))
    throw new DecodeError('its dimension does not match the length of z');
  // The ranges are of the cells' edges or of their centres. The spacing shows which more surely than node_offset does.
  const isEdges = dx > 0 ? Math.abs((east - west) / dx - width) < 0.5 : numbersOf(z, 'node_offset')[0] === 1;
  const axis = (name: string, from: number, to: number, count: number): Variable => ({
    name,
    dimensions: [name],
    shape: [count],
    type: 'f64',
    attributes: new Map(),
    read: ([[start, length]]) =>
      new Float64Array(length).map(
        (_, k) => from + (to - from) * (isEdges ? (start + k + 0.5) / count : (start + k) / (count - 1 || 1)),
      ),
  });
  const isDegrees = Math.max(-south, north) <= 90 && Math.max(-west, east) <= 360;
  const [x, y] = isDegrees ? ['lon', 'lat'] : ['x', 'y'];
  const units = named(dataset, 'z_range')?.attributes.get('units');
  const attributes: Attributes = new Map([...(units ? [['units', units] as const] : []), ...z.attributes]);
  const read: Variable['read'] = ([[top, rows], [left, columns]]) => {
    const values = new Float64Array(rows * columns);
    if (columns === width) return z.read([[top * width, rows * width]]);
    for (let row = 0; row < rows; row++)
      values.set(z.read([[(top + row) * width + left, columns]]), row * columns);
    return values;
  };
  const grid = { ...z, dimensions: [y, x], shape: [height, width], attributes, read };
  return { ...dataset, variables: [axis(x, west, east, width), axis(y, north, south, height), grid] };
}
