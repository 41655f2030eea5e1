export interface Kernel {
  /** Correlation at the scaled distance u. */
  correlation: (u: number) => number;
  /** The u at which correlation is 0.05. */
  reach: number;
  /** 2ν of the Matérn family, whose limit is the Gaussian kernel. */
  smoothness: number;
}

export const KERNEL_NAMES = ['exponential', 'matern32', 'matern52', 'gaussian'] as const;

export const KERNELS: Record<(typeof KERNEL_NAMES)[number], Kernel> = {
  exponential: { correlation: (u) => Math.exp(-u), reach: 2.995732, smoothness: 1 },
  matern32: { correlation: (u) => (1 + u) * Math.exp(-u), reach: 4.743865, smoothness: 3 },
  matern52: { correlation: (u) => (1 + u + (u * u) / 3) * Math.exp(-u), reach: 5.918649, smoothness: 5 },
  gaussian: { correlation: (u) => Math.exp(-u * u), reach: 1.730818, smoothness: Infinity },
};
