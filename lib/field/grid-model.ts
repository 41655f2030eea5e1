import type { Cell, Lattice } from '#lib/geo/lattice';
import { extentAlong, type Position } from '#lib/geo/point';
import { clamp } from '#lib/numerics/scalar';
import { dot, subtractFrom } from '#lib/numerics/vector';
import { CellPasses } from './cell-passes.js';
import { CRITERIA, type Criterion } from './criteria.js';
import type { Estimate } from './estimate.js';
import type { Field } from './field.js';
import type { Design, FieldModel, Reading } from './field-model.js';
import type { GridPrior } from './grid-prior.js';
import { LowRankCovariance } from './low-rank-covariance.js';

/** The least noise variance, relative to the field's, which keeps repeated exact readings solvable. */
const JITTER = 1e-8;
/** A reading whose correlation with every node is below this cannot move the map. */
const UNCORRELATED = 1e-6;

interface SampledCell {
  cell: Cell;
  prior: number;
  passes: CellPasses;
  /** How many of its passes the covariance accounts for. */
  counted: number;
}

/**
 * A Gaussian random field on a lattice, constant in time. A cell's k passes weigh as one reading of their mean
 * with noise r²/k, so a further reading changes a value, and only a further pass adds to the covariance's rank.
 */
export class GridModel implements FieldModel {
  private readonly sampled = new Map<string, SampledCell>();
  private readonly field: Field;
  private readonly lattice: Lattice;
  private readonly noiseVariance: number;
  private readonly bounds: Record<keyof Position, [number, number]>;
  private covariance: LowRankCovariance;
  private solved: { mean: Float64Array; innovations: Float64Array } | undefined;

  constructor(private readonly prior: GridPrior) {
    const { field, lattice } = prior;
    this.field = field;
    this.lattice = lattice;
    this.noiseVariance = Math.max(field.noise ** 2, JITTER * field.covariance.variance);
    this.covariance = LowRankCovariance.of(prior);
    this.bounds = {
      east: extentAlong(lattice.columns, { east: 1, north: 0 }),
      north: extentAlong(lattice.columns, { east: 0, north: 1 }),
      depth: [Math.min(...lattice.shape.depths), Math.max(...lattice.shape.depths)],
    };
  }

  assimilate(readings: readonly Reading[]): void {
    const { min, max } = this.field.acceptedDepths;
    for (const reading of readings) {
      if (!Number.isFinite(reading.value) || !(reading.depth >= min && reading.depth <= max)) continue;
      const cell = this.cellAt(reading);
      if (!this.informsMap(cell)) continue;
      let sampled = this.sampled.get(cell.key);
      if (!sampled) {
        sampled = { cell, prior: this.field.prior(cell), passes: new CellPasses(), counted: 0 };
        this.sampled.set(cell.key, sampled);
      }
      sampled.passes.add(reading);
      this.solved = undefined;
    }
  }

  map(): Estimate {
    return { mean: this.solve().mean.slice(), variance: this.covariance.variance.slice() };
  }

  predict(positions: readonly Position[]): Estimate {
    const { innovations } = this.solve();
    const cells = positions.map((position) => this.cellAt(position));
    const rows = cells.map((cell) => this.covariance.rowAt(cell));
    return {
      mean: Float64Array.from(cells, (cell, k) => this.field.prior(cell) + dot(rows[k], innovations)),
      variance: Float64Array.from(rows, (row) => this.covariance.varianceFrom(row)),
    };
  }

  score(criterion: Criterion, designs: readonly Design[], pending: Design): number[] {
    const map = this.map();
    const gain = CRITERIA[criterion](map, this.field.threshold);
    const { variance } = map;
    const afterPending = this.after(this.covariance, pending);
    return designs.map((design) => {
      return gain(subtractFrom(variance, this.after(afterPending, design).variance));
    });
  }

  private after(covariance: LowRankCovariance, design: Design): LowRankCovariance {
    const branch = covariance.branch();
    for (const position of design) branch.observe(this.cellAt(position), this.noiseVariance);
    return branch;
  }

  private solve(): { mean: Float64Array; innovations: Float64Array } {
    if (this.solved) return this.solved;
    this.countPasses();
    const residuals = new Map(
      [...this.sampled].map(([key, { passes, prior }]) => [key, passes.mean - prior]),
    );
    const innovations = this.covariance.innovations(
      this.covariance.cells.map(({ key }) => residuals.get(key) ?? 0),
    );
    return (this.solved = { innovations, mean: this.covariance.mean(innovations) });
  }

  private countPasses(): void {
    const cells = [...this.sampled.values()];
    // Start afresh when a late reading has joined two passes, or when revisits have doubled the rank.
    const hasJoined = cells.some(({ passes, counted }) => passes.count < counted);
    if (hasJoined || this.covariance.cells.length > 2 * cells.length) {
      this.covariance = LowRankCovariance.of(this.prior);
      for (const sampled of cells) sampled.counted = 0;
    }
    for (const sampled of cells) {
      const added = sampled.passes.count - sampled.counted;
      if (added > 0) this.covariance.observe(sampled.cell, this.noiseVariance / added);
      sampled.counted += added;
    }
  }

  private cellAt(position: Position): Cell {
    // With no decay in depth, water above or below the layers is the same as the nearest layer's.
    const isUniform = this.field.covariance.depthDecay === 0;
    return this.lattice.cellAt(
      isUniform ? { ...position, depth: clamp(position.depth, ...this.bounds.depth) } : position,
    );
  }

  private informsMap(cell: Cell): boolean {
    const { covariance } = this.field;
    const { east, north, depth } = this.bounds;
    const nearest = {
      east: clamp(cell.east, ...east),
      north: clamp(cell.north, ...north),
      depth: clamp(cell.depth, ...depth),
    };
    return covariance.between(cell, nearest) > UNCORRELATED * covariance.variance;
  }
}
