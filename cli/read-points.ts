import type { DataFile } from '#lib/data/formats/data-file';
import { placedRows } from '#lib/data/formats/scattered';
import type { GeoPosition } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { printWarnings } from './open-input.js';

/** Every row must be a point, since the answer has a row for each. */
export function readPoints(file: DataFile, defaultDepth: number): (GeoPosition & { time?: number })[] {
  const points = placedRows(file).map(({ line, lat, lon, depth, time }) => {
    if (Number.isNaN(depth) || Number.isNaN(time))
      throw new InputError(
        `${file.name}, line ${line}: ${Number.isNaN(time) ? 'time' : 'depth'} is missing. Fill it in.`,
      );
    if (depth === undefined)
      file.warnings.add(`There is no depth, so the points are put at ${defaultDepth} m.`);
    return { lat, lon, depth: depth ?? defaultDepth, time };
  });
  printWarnings(file);
  return points;
}
