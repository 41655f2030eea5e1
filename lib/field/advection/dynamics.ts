import type { Lattice } from '#lib/core/geo/lattice';
import { Arena, withScratch } from '#lib/core/numerics/arena';
import { cholesky } from '#lib/core/numerics/cholesky';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Random } from '#lib/core/numerics/random';
import type { Field } from '../field.js';
import { cellSpot } from '../kriging/grouping.js';
import { KernelCovariance } from '../kriging/kernel-covariance.js';
import { perLattice } from '../per-lattice.js';
import { atTime, type Surface } from '../place.js';
import { priorMean } from '../prior-mean.js';
import { HOUR, memorySteps, type Process, toProcess } from './advection.js';
import { Flow } from './flow.js';
import { Transport } from './transport.js';

/** Added to Σ₀'s diagonal for a draw, relative to it. */
const JITTER = 1e-8;

/** What does not depend on readings: Σ₀, and how the water moves. Step k covers the times from k·step on. */
export class Dynamics {
  private made: Matrix | undefined;
  private readonly arena = Arena.lasting();
  private readonly flow: Flow;
  /** The Cholesky factor of Σ₀, once a draw has needed it. */
  private root: Matrix | undefined;

  constructor(
    readonly field: Field,
    readonly settings: Process,
    readonly lattice: Lattice,
  ) {
    this.flow = new Flow(settings, lattice);
  }

  /** Σ₀. */
  get covariance(): Matrix {
    if (this.made) return this.made;
    const nodes = this.lattice.nodes.map((node) => atTime(node, 0));
    this.made = this.arena.blank(nodes.length, nodes.length);
    new KernelCovariance(this.field.covariance).between(nodes, nodes, this.made);
    return this.made;
  }

  /** A later question makes Σ₀ again. A draw keeps its factor. */
  release(): void {
    if (this.root) return;
    this.arena.release();
    this.made = undefined;
  }

  stepAt(time: number): number {
    return Math.floor(time / this.settings.step);
  }

  priorAt(step: number): Float64Array {
    return priorMean(this.field, this.lattice, step * this.settings.step);
  }

  /** From this step to the next. */
  transport(step: number): Transport {
    return new Transport(this.settings, this.lattice, this.flow, (step + 0.5) * this.settings.step);
  }

  /** One run of the process, computed as far as it is asked for. Off the map it is the prior. */
  draw({ normal }: Random): Surface {
    const { field, settings, lattice } = this;
    const noise = this.noiseSource(normal);
    const run: Float64Array[] = [];
    let origin: number | undefined;
    return (place) => {
      const { time = field.startTime } = place;
      const [step, start] = [this.stepAt(time), this.stepAt(field.startTime)];
      // Long after the start time, as in a rehearsal, the run begins on the hour so that every vehicle finds the same.
      origin ??= step - start <= memorySteps(settings) ? start : this.stepAt(HOUR * Math.floor(time / HOUR));
      for (let k = origin + run.length; run.length === 0 || k <= step; k++) {
        const last = run.at(-1);
        const mean = last ? this.transport(k - 1).carry(last, this.priorAt(k)) : this.priorAt(k);
        const scale = last ? Math.sqrt(settings.stepNoise) : 1;
        run.push(noise().map((value, node) => mean[node] + scale * value));
      }
      const { node } = cellSpot(field, lattice, place);
      return node === undefined ? field.prior(place) : run[Math.max(0, step - origin)][node];
    };
  }

  /** Draws with covariance Σ₀. */
  private noiseSource(normal: () => number): () => Float64Array {
    const n = this.covariance.rows;
    if (!this.root) {
      this.root = this.arena.copy(this.covariance);
      for (let k = 0; k < n; k++) this.root.add(k, k, JITTER * this.root.get(k, k));
      cholesky(this.root);
      for (let k = 1; k < n; k++) this.root.block(0, k, k, 1).scale(0);
    }
    const { root } = this;
    return () =>
      withScratch((scratch) =>
        scratch
          .zeros(n)
          .addProduct(root, scratch.vector(Array.from({ length: n }, normal)))
          .values()
          .slice(),
      );
  }
}

export const dynamicsOf = perLattice((field, lattice) => {
  if (field.model.kind !== 'advection') throw new TypeError(`${field.name} is not an advection model.`);
  return new Dynamics(field, toProcess(field.model, field.covariance), lattice);
});
