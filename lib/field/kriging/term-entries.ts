// One term's entries of Σ, two at a time.
import { type Arena, withScratch } from '#lib/core/numerics/arena';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Covariance } from '../covariance.js';
import { correlation } from '../kernel.js';
import type { Place } from '../place.js';

/** East, north, depth and time since `origin` in units of u, and sd. */
export function pack(term: Covariance, places: readonly Place[], origin: number, arena: Arena): Matrix {
  const packed = arena.blank(places.length, 5);
  places.forEach((place, k) => {
    packed.set(k, 0, place.east * term.lateralDecay);
    packed.set(k, 1, place.north * term.lateralDecay);
    packed.set(k, 2, term.height(place.depth) * term.depthDecay);
    packed.set(k, 3, ((place.time ?? origin) - origin) * term.timeDecay);
    packed.set(k, 4, term.sdAt(place));
  });
  return packed;
}

/** Adds the term's covariance of two packed sets of places to `out`. The first term overwrites it. */
export function addTerm(
  term: Covariance,
  rows: Matrix,
  columns: Matrix,
  out: Matrix,
  isFirst: boolean,
): void {
  const { kernel, timeKernel, separable, lateralDecay, depthDecay, timeDecay } = term;
  if (lateralDecay + depthDecay + timeDecay === 0) {
    (isFirst ? out.scale(0) : out).addProduct(rows.column(4), columns.column(4).T);
    return;
  }
  if (!('shape' in kernel && 'shape' in timeKernel))
    return addOneByOne(term, rows, columns, isFirst ? out.scale(0) : out);
  withScratch((scratch) => {
    const shapes = scratch.vector([...kernel.shape, ...timeKernel.shape]);
    const [left, right, target] = out.down === 1 ? [rows, columns, out] : [columns, rows, out.T];
    // prettier-ignore
    kernels.covariance(
      left.rows, right.rows, left.pointer, left.across, right.pointer, right.across,
      shapes.pointer, Number(separable), Number(timeDecay > 0), Number(!isFirst), target.pointer, target.across,
    );
  });
}

/** For a tabulated kernel, which the WebAssembly formula cannot express. */
function addOneByOne(term: Covariance, rows: Matrix, columns: Matrix, out: Matrix): void {
  const [east, north, depth, time, sd] = [0, 1, 2, 3, 4].map((k) => rows.values(k));
  for (let j = 0; j < columns.rows; j++) {
    const [x, y, z, t, scale] = [0, 1, 2, 3, 4].map((k) => columns.get(j, k));
    for (let i = 0; i < rows.rows; i++) {
      const inSpace = term.inSpace(
        Math.sqrt((east[i] - x) ** 2 + (north[i] - y) ** 2),
        Math.abs(depth[i] - z),
      );
      const inTime = time[i] === t ? 1 : correlation(term.timeKernel, Math.abs(time[i] - t));
      out.add(i, j, sd[i] * scale * inSpace * inTime);
    }
  }
}
