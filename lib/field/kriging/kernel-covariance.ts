import type { Lattice } from '#lib/core/geo/lattice';
import { extentAlong, type Position } from '#lib/core/geo/point';
import { Arena, withScratch } from '#lib/core/numerics/arena';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import { clamp } from '#lib/core/numerics/scalar';
import type { Covariance } from '../covariance.js';
import { correlation } from '../kernel.js';
import { perLattice } from '../per-lattice.js';
import type { Moment, Place } from '../place.js';
import { CorrelationTable } from './correlation-table.js';
import type { LatticeCovariance, PriorCovariance } from './prior-covariance.js';

/** A reading whose correlation with every node is below this cannot move the map. */
const UNCORRELATED = 1e-6;

/** Σ from the kernel's formula, two entries at a time. */
export class KernelCovariance implements PriorCovariance {
  constructor(protected readonly covariance: Covariance) {}

  varianceAt(place: Place): number {
    return this.covariance.sdAt(place) ** 2;
  }

  between(rows: readonly Moment[], columns: readonly Moment[], out: Matrix): void {
    const origin = columns.at(0)?.time ?? 0;
    withScratch((scratch) =>
      this.fill(this.pack(rows, origin, scratch), this.pack(columns, origin, scratch), out),
    );
  }

  /** East, north, depth and time since `origin` in units of u, and sd. */
  protected pack(places: readonly Place[], origin: number, arena: Arena): Matrix {
    const { covariance } = this;
    const packed = arena.blank(places.length, 5);
    places.forEach((place, k) => {
      packed.set(k, 0, place.east * covariance.lateralDecay);
      packed.set(k, 1, place.north * covariance.lateralDecay);
      packed.set(k, 2, place.depth * covariance.depthDecay);
      packed.set(k, 3, ((place.time ?? origin) - origin) * covariance.timeDecay);
      packed.set(k, 4, covariance.sdAt(place));
    });
    return packed;
  }

  protected fill(rows: Matrix, columns: Matrix, out: Matrix): void {
    const { kernel, timeKernel, separable, timeDecay } = this.covariance;
    if (!('shape' in kernel && 'shape' in timeKernel)) return this.fillOneByOne(rows, columns, out);
    withScratch((scratch) => {
      const shapes = scratch.vector([...kernel.shape, ...timeKernel.shape]);
      const [left, right, target] = out.down === 1 ? [rows, columns, out] : [columns, rows, out.T];
      // prettier-ignore
      kernels.covariance(
        left.rows, right.rows, left.pointer, right.pointer,
        shapes.pointer, Number(separable), Number(timeDecay > 0), target.pointer, target.across,
      );
    });
  }

  /** For a tabulated kernel, which the WebAssembly formula cannot express. */
  private fillOneByOne(rows: Matrix, columns: Matrix, out: Matrix): void {
    const { covariance } = this;
    const [east, north, depth, time, sd] = [0, 1, 2, 3, 4].map((k) => rows.values(k));
    for (let j = 0; j < columns.rows; j++) {
      const [x, y, z, t, scale] = [0, 1, 2, 3, 4].map((k) => columns.get(j, k));
      for (let i = 0; i < rows.rows; i++) {
        const inSpace = covariance.inSpace(
          Math.sqrt((east[i] - x) ** 2 + (north[i] - y) ** 2),
          Math.abs(depth[i] - z),
        );
        const inTime = time[i] === t ? 1 : correlation(covariance.timeKernel, Math.abs(time[i] - t));
        out.set(i, j, sd[i] * scale * inSpace * inTime);
      }
    }
  }
}

class KernelOnLattice extends KernelCovariance implements LatticeCovariance {
  private readonly arena = Arena.lasting();
  private readonly nodes: Matrix;
  private readonly variance: Float64Array;
  private readonly bounds: Record<keyof Position, [number, number]>;

  private readonly table: CorrelationTable | undefined;

  constructor(
    covariance: Covariance,
    private readonly lattice: Lattice,
  ) {
    super(covariance);
    const { nodes, columns, shape } = lattice;
    this.table = CorrelationTable.of(covariance, lattice);
    this.nodes = this.pack(nodes, 0, this.arena);
    this.variance = this.nodes.values(4).map((sd) => sd * sd);
    this.bounds = {
      east: extentAlong(columns, { east: 1, north: 0 }),
      north: extentAlong(columns, { east: 0, north: 1 }),
      depth: [Math.min(...shape.depths), Math.max(...shape.depths)],
    };
  }

  nodeVariance(): Float64Array {
    return this.variance;
  }

  toNodes(moments: readonly Moment[], time: number, out: Matrix): void {
    const { covariance, table } = this;
    const sd = this.nodes.column(4);
    const nodes = table
      ? moments.map((moment) => this.lattice.nodeAt(moment)).filter((node) => node !== undefined)
      : [];
    if (!table || nodes.length < moments.length) {
      withScratch((scratch) => this.fill(this.nodes, this.pack(moments, time, scratch), out));
      return;
    }
    nodes.forEach((node, k) => {
      const factor = covariance.sdAt(moments[k]) * covariance.persistence(time - moments[k].time);
      table.write(node, sd, factor, out.column(k));
    });
  }

  informsMap(moment: Moment): boolean {
    const gap = (axis: keyof Position): number =>
      Math.abs(moment[axis] - clamp(moment[axis], ...this.bounds[axis]));
    return this.covariance.correlation(Math.hypot(gap('east'), gap('north')), gap('depth'), 0) > UNCORRELATED;
  }
}

export const kernelCovariance = perLattice<LatticeCovariance>(
  (field, lattice) => new KernelOnLattice(field.covariance, lattice),
);
