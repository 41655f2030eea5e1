import type { ProfileInterpolator } from '#lib/field/profile-interpolator';
import type { Samples } from '#lib/data/formats/data-file';
import type { Area } from './resolve-area.js';

/** A layer may lie this far above or below a table's depths, in metres, and still count as covered. */
const DEPTH_SLACK = 0.5;

/** Why the samples cannot stand for the whole area, to follow the file's name. Undefined if they can. */
export function coverageGap(
  samples: Samples,
  interpolator: ProfileInterpolator,
  area: Area,
  mayExtend: boolean,
): string | undefined {
  let [top, bottom, mostLevels] = [Infinity, -Infinity, 0];
  for (const { depths } of samples.steps.flat()) {
    if (depths.length === 0) continue;
    [top, bottom] = [Math.min(top, depths[0]), Math.max(bottom, depths[depths.length - 1])];
    mostLevels = Math.max(mostLevels, depths.length);
  }
  const isGrid = samples.cellSize !== undefined;
  if (!isGrid && mostLevels === 1 && bottom > top)
    return 'has one depth at each place, and they differ. Give several depths at each place, or remove the depth column to use the values at every depth.';
  if (mayExtend) return undefined;

  // A model's top level stands for the water above it.
  const layer = area.chart.lattice.shape.depths.find(
    (depth) => (depth < top - DEPTH_SLACK && !isGrid) || depth > bottom + DEPTH_SLACK,
  );
  const range = [top, bottom].map((depth) => Number(depth.toFixed(2))).join(' to ');
  const depthGap =
    samples.hasDepth && layer !== undefined
      ? `its depths run from ${range} m, and the area has a layer at ${layer} m`
      : undefined;
  const gap = lateralGap(interpolator, area, samples.cellSize ?? 0) ?? depthGap;
  return gap && `does not cover the area: ${gap}. Add "outside: nearest" to use the nearest value there.`;
}

function lateralGap(
  interpolator: ProfileInterpolator,
  { chart: { lattice }, frame }: Area,
  cellSize: number,
): string | undefined {
  const gaps = lattice.columns.map((column) => interpolator.gapAt(column));
  const worst = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
  if (gaps[worst] <= Math.max(1.5 * lattice.shape.spacing, cellSize)) return undefined;
  const { lat, lon } = frame.toLatLon(lattice.columns[worst]);
  return `the node at ${lat.toFixed(5)}, ${lon.toFixed(5)} is ${gaps[worst].toFixed(0)} m from its nearest point`;
}
