import { distance, type Position } from '#lib/geo/point';
import { type Kernel, KERNELS } from './kernel.js';

export interface CovarianceSettings {
  kernel: keyof typeof KERNELS;
  separable: boolean;
  sd: number;
  /** Distances at which correlation falls to 0.05. One left out means no decay along that axis. */
  range: { lateral?: number; depth?: number };
}

/** sd² · k(hypot(u_lateral, u_depth)), or sd² · k(u_lateral) · k(u_depth) when separable. */
export class Covariance {
  readonly kernel: Kernel;
  readonly variance: number;
  readonly separable: boolean;
  /** u per metre. */
  readonly lateralDecay: number;
  readonly depthDecay: number;

  constructor({ kernel, separable, sd, range }: CovarianceSettings) {
    this.kernel = KERNELS[kernel];
    this.variance = sd * sd;
    this.separable = separable;
    this.lateralDecay = this.kernel.reach / (range.lateral ?? Infinity);
    this.depthDecay = this.kernel.reach / (range.depth ?? Infinity);
  }

  between(a: Position, b: Position): number {
    const { correlation } = this.kernel;
    const lateral = distance(a, b) * this.lateralDecay;
    const vertical = Math.abs(a.depth - b.depth) * this.depthDecay;
    return (
      this.variance *
      (this.separable
        ? correlation(lateral) * correlation(vertical)
        : correlation(Math.sqrt(lateral * lateral + vertical * vertical)))
    );
  }
}
