import type { Lattice } from '#lib/core/geo/lattice';
import { extentAlong, type Position } from '#lib/core/geo/point';
import { Arena, withScratch } from '#lib/core/numerics/arena';
import type { Matrix } from '#lib/core/numerics/matrix';
import { clamp } from '#lib/core/numerics/scalar';
import type { Covariance } from '../covariance.js';
import { type Field, mergingOf } from '../field.js';
import { perLattice } from '../per-lattice.js';
import type { Moment, Place } from '../place.js';
import { CorrelationTable } from './correlation-table.js';
import type { LatticeCovariance, PriorCovariance } from './prior-covariance.js';
import { addTerm, pack } from './term-entries.js';

/** A reading whose correlation with every node is below this cannot move the map. */
const UNCORRELATED = 1e-6;

/** Σ from the formulas of its terms. */
export class KernelCovariance implements PriorCovariance {
  constructor(protected readonly covariance: Covariance) {}

  varianceAt(place: Place): number {
    return this.covariance.sdAt(place) ** 2;
  }

  between(rows: readonly Moment[], columns: readonly Moment[], out: Matrix): void {
    const origin = columns.at(0)?.time ?? 0;
    this.covariance.terms.forEach((term, k) =>
      withScratch((scratch) =>
        addTerm(term, pack(term, rows, origin, scratch), pack(term, columns, origin, scratch), out, k === 0),
      ),
    );
  }
}

class KernelOnLattice extends KernelCovariance implements LatticeCovariance {
  private readonly arena = Arena.lasting();
  private made: { term: Covariance; nodes: Matrix; table: CorrelationTable | undefined }[] | undefined;
  private variance: Float64Array | undefined;
  private readonly bounds: Record<keyof Position, [number, number]>;

  constructor(
    private readonly field: Field,
    private readonly lattice: Lattice,
  ) {
    super(field.covariance);
    const { columns, shape } = lattice;
    this.bounds = {
      east: extentAlong(columns, { east: 1, north: 0 }),
      north: extentAlong(columns, { east: 0, north: 1 }),
      depth: [Math.min(...shape.depths), Math.max(...shape.depths)],
    };
  }

  nodeVariance(): Float64Array {
    return (this.variance ??= Float64Array.from(this.lattice.nodes, (_, node) =>
      this.terms.reduce((sum, { nodes }) => sum + nodes.get(node, 4) ** 2, 0),
    ));
  }

  toNodes(moments: readonly Moment[], time: number, out: Matrix): void {
    const found = moments.map((moment) => this.lattice.nodeAt(moment)).filter((node) => node !== undefined);
    this.terms.forEach(({ term, nodes, table }, index) => {
      if (!table || found.length < moments.length) {
        withScratch((scratch) => addTerm(term, nodes, pack(term, moments, time, scratch), out, index === 0));
        return;
      }
      found.forEach((node, k) => {
        const factor = term.sdAt(moments[k]) * term.persistence(time - moments[k].time);
        table.write(node, nodes.column(4), factor, out.column(k), index === 0);
      });
    });
  }

  informsMap(moment: Moment): boolean {
    const covariance = mergingOf(this.field);
    const [east, north, depth] = (['east', 'north', 'depth'] as const).map((axis) =>
      clamp(moment[axis], ...this.bounds[axis]),
    );
    const lateral = Math.hypot(moment.east - east, moment.north - north);
    const vertical = Math.abs(covariance.height(moment.depth) - covariance.height(depth));
    return covariance.correlation(lateral, vertical, 0) > UNCORRELATED;
  }

  /** A later question makes its matrices again. */
  release(): void {
    this.arena.release();
    this.made = undefined;
  }

  private get terms(): NonNullable<typeof this.made> {
    const { lattice, arena } = this;
    return (this.made ??= this.covariance.terms.map((term) => ({
      term,
      nodes: pack(term, lattice.nodes, 0, arena),
      table: CorrelationTable.of(term, lattice, arena),
    })));
  }
}

export const kernelCovariance = perLattice((field, lattice) => new KernelOnLattice(field, lattice));
