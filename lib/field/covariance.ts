import { distance } from '#lib/core/geo/point';
import { correlation, type Kernel, type KernelName, KERNELS } from './kernel.js';
import type { Place, Surface } from './place.js';

export interface CovarianceSettings {
  kernel: KernelName;
  timeKernel?: KernelName;
  /** Plug-ins' kernels, which those two may also name. */
  addedKernels?: ReadonlyMap<string, Kernel>;
  separable: boolean;
  sd: number;
  /** Distances at which correlation falls to 0.05. One left out means no decay along that axis. */
  range: { lateral?: number; depth?: number; time?: number };
  /** Whether depth, and its range, are measured in ln(depth + 0.5), since layers thin towards the surface. */
  logDepth?: boolean;
}

export function logDepth(depth: number): number {
  return Math.log(Math.max(0, depth) + 0.5);
}

/** sd² · k(hypot(u_lateral, u_depth)) · k_time(u_time), or with k(u_lateral) · k(u_depth) when separable. */
export class Covariance {
  readonly kernel: Kernel;
  readonly timeKernel: Kernel;
  readonly variance: number;
  readonly separable: boolean;
  /** u per metre, and per second. */
  readonly lateralDecay: number;
  readonly depthDecay: number;
  readonly timeDecay: number;

  constructor(
    readonly settings: CovarianceSettings,
    /** Where the standard deviation varies, its ratio to `sd`. In one term of a sum it may be negative. */
    readonly relativeSd?: Surface,
  ) {
    const { kernel, timeKernel = 'exponential', addedKernels, separable, sd, range } = settings;
    this.kernel = addedKernels?.get(kernel) ?? KERNELS[kernel];
    this.timeKernel = addedKernels?.get(timeKernel) ?? KERNELS[timeKernel];
    this.variance = sd * sd;
    this.separable = separable;
    this.lateralDecay = this.kernel.reach / (range.lateral ?? Infinity);
    this.depthDecay = this.kernel.reach / (range.depth ?? Infinity);
    this.timeDecay = this.timeKernel.reach / (range.time ?? Infinity);
  }

  /** Those that it is the sum of. */
  get terms(): readonly Covariance[] {
    return [this];
  }

  /** A depth, as its range measures it. */
  height(depth: number): number {
    return this.settings.logDepth ? logDepth(depth) : depth;
  }

  sdAt(place: Place): number {
    return this.settings.sd * (this.relativeSd?.(place) ?? 1);
  }

  between(a: Place, b: Place): number {
    const lag = (a.time ?? 0) - (b.time ?? 0);
    const vertical = Math.abs(this.height(a.depth) - this.height(b.depth));
    return this.sdAt(a) * this.sdAt(b) * this.correlation(distance(a, b), vertical, lag);
  }

  correlation(lateral: number, vertical: number, lag: number): number {
    return this.inSpace(lateral * this.lateralDecay, vertical * this.depthDecay) * this.persistence(lag);
  }

  /** The correlation at one time, over the scaled distances u across and w down. */
  inSpace(u: number, w: number): number {
    return this.separable
      ? correlation(this.kernel, u) * correlation(this.kernel, w)
      : correlation(this.kernel, Math.sqrt(u * u + w * w));
  }

  /** The correlation over `lag` seconds at one place. */
  persistence(lag: number): number {
    return correlation(this.timeKernel, Math.abs(lag) * this.timeDecay);
  }
}
