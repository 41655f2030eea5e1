import type { TabulatedKernel } from './tabulated-kernel.js';

export interface FormulaKernel {
  /** Correlation at the scaled distance u is (1 + p₁u + p₂u²)·exp(−q₁u − q₂u²). */
  shape: [p1: number, p2: number, q1: number, q2: number];
  /** The u at which correlation is 0.05. */
  reach: number;
  /** 2ν of the Matérn family, whose limit is the Gaussian kernel. */
  smoothness: number;
}

export type Kernel = FormulaKernel | TabulatedKernel;

/** The correlation that defines a range. */
export const FAINT = 0.05;

export const KERNEL_NAMES = ['exponential', 'matern32', 'matern52', 'gaussian'] as const;
export type KernelName = (typeof KERNEL_NAMES)[number];

export const KERNELS: Record<KernelName, FormulaKernel> = {
  exponential: { shape: [0, 0, 1, 0], reach: 2.995732, smoothness: 1 },
  matern32: { shape: [1, 0, 1, 0], reach: 4.743865, smoothness: 3 },
  matern52: { shape: [1, 1 / 3, 1, 0], reach: 5.918649, smoothness: 5 },
  gaussian: { shape: [0, 0, 0, 1], reach: 1.730818, smoothness: Infinity },
};

export function correlation(kernel: Kernel, u: number): number {
  if (!('shape' in kernel)) return kernel.at(u);
  const [p1, p2, q1, q2] = kernel.shape;
  return (1 + p1 * u + p2 * u * u) * Math.exp(-q1 * u - q2 * u * u);
}
