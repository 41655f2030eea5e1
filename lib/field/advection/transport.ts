import type { Lattice } from '#lib/core/geo/lattice';
import { withScratch } from '#lib/core/numerics/arena';
import { kernels } from '#lib/core/numerics/kernels';
import type { Matrix } from '#lib/core/numerics/matrix';
import type { Process } from './advection.js';
import type { Flow } from './flow.js';

/** Rows are taken through every sub-step this many at a time, so that they stay in the cache. */
const ROWS = 16;

/**
 * A and b for one step: upwind advection and diffusion, in as many sub-steps as keep every weight positive
 * (the CFL limit), and damping towards the prior.
 */
export class Transport {
  /** For each node, where its next value comes from and with what weight. Its own comes first. */
  private readonly sources: Float64Array;
  private readonly weights: Float64Array;
  private readonly fan: number;
  private readonly subSteps: number;
  /** The weight of the prior at each node, in a sub-step. */
  private readonly renewal: Float64Array;

  constructor({ diffusion, damping, step }: Process, { nodes, shape }: Lattice, flow: Flow, time: number) {
    const { faces, exposure } = flow;
    const speeds = flow.speedsAt(time);
    const fan = (this.fan = shape.kind === 'hex' ? 7 : 5);
    const sources = (this.sources = Float64Array.from({ length: fan * nodes.length }, (_, k) =>
      Math.floor(k / fan),
    ));
    const rates = new Float64Array(sources.length);
    const inflow = new Float64Array(nodes.length);
    const filled = new Uint8Array(nodes.length);
    const exchange = (node: number, other: number | undefined, outward: number): void => {
      const mixing = (diffusion * exposure) / shape.spacing;
      const incoming = Math.max(0, -outward) * exposure + mixing;
      rates[fan * node] -= Math.max(0, outward) * exposure + mixing;
      if (other === undefined) inflow[node] += incoming;
      else {
        const slot = fan * node + ++filled[node];
        [sources[slot], rates[slot]] = [other, incoming];
      }
    };
    faces.forEach(({ from, to }, face) => {
      exchange(from, to, speeds[face]);
      if (to !== undefined) exchange(to, from, -speeds[face]);
    });
    this.subSteps = Math.max(1, Math.ceil(step * rates.reduce((most, rate) => Math.max(most, -rate), 0)));
    const dt = step / this.subSteps;
    const kept = Math.exp(-damping * dt);
    this.weights = rates.map((rate, k) => kept * (dt * rate + (k % fan === 0 ? 1 : 0)));
    this.renewal = inflow.map((rate) => kept * dt * rate + 1 - kept);
  }

  /** x ← Ax, or with a prior x ← Ax + b. */
  carry(x: Float64Array, prior?: Float64Array): Float64Array {
    const { sources, weights, fan, renewal } = this;
    let [now, next] = [x.slice(), x.slice()];
    for (let subStep = 0; subStep < this.subSteps; subStep++, [now, next] = [next, now]) {
      for (let node = 0; node < x.length; node++) {
        let value = prior ? renewal[node] * prior[node] : 0;
        for (let k = fan * node; k < fan * (node + 1); k++) value += weights[k] * now[sources[k]];
        next[node] = value;
      }
    }
    return now;
  }

  /** S ← ASAᵀ. */
  spread(covariance: Matrix): void {
    const n = covariance.rows;
    withScratch((scratch) => {
      const [sources, weights] = [scratch.vector(this.sources), scratch.vector(this.weights)];
      let [now, next] = [scratch.zeros(ROWS, n), scratch.zeros(ROWS, n)];
      for (const side of [covariance, covariance.T]) {
        for (let first = 0; first < n; first += ROWS) {
          const rows = side.rowRange(first, Math.min(ROWS, n - first));
          now.rowRange(0, rows.rows).assign(rows);
          for (let subStep = 0; subStep < this.subSteps; subStep++, [now, next] = [next, now])
            kernels.mixColumns(
              ROWS,
              n,
              this.fan,
              sources.pointer,
              weights.pointer,
              now.pointer,
              next.pointer,
            );
          rows.assign(now);
        }
      }
    });
  }
}
