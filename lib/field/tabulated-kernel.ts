import { clamp, lerp } from '#lib/core/numerics/scalar';

/** With this many, cubic interpolation follows a smooth kernel to about 1e-9. */
export const TABLE_INTERVALS = 2048;

/** The distance of an entry, in ranges. Entries crowd near zero, where a rough kernel is steep, and reach to infinity. */
export function distanceOfEntry(entry: number): number {
  return (entry / (TABLE_INTERVALS - entry)) ** 2;
}

/** In radians per range. */
const FREQUENCIES = Array.from({ length: 250 }, (_, k) => 0.05 * 1.05 ** k);
/** The spectrum's integral is tapered over this many radians, which blurs each frequency by a few per cent. */
const TAPER = 50;
const NODES = 3000;
/** The negative mass in a spectrum that quadrature can explain. */
const TOLERANCE = 2e-3;

type Dimensions = 1 | 3;

/** A kernel known only by its values, as a plug-in's is. */
export class TabulatedKernel {
  /** As for the exponential kernel, so that readings are merged in boxes of like size. */
  readonly reach = 3;
  readonly smoothness: number;
  private readonly spectra = new Map<Dimensions, number[]>();

  /** `table` holds the correlation at each `distanceOfEntry`. */
  constructor(private readonly table: readonly number[]) {
    const isRough = 1 - this.at(0.02) < 3 * (1 - this.at(0.01));
    this.smoothness = isRough ? 1 : 3;
  }

  at(u: number): number {
    const { table } = this;
    const entry = TABLE_INTERVALS * (1 - 1 / (1 + Math.sqrt(u / this.reach)));
    const k = clamp(Math.floor(entry), 1, TABLE_INTERVALS - 2);
    const t = entry - k;
    return (
      (t * (t - 1) * ((t + 1) * table[k + 2] - (t - 2) * table[k - 1])) / 6 +
      ((t + 1) * (t - 2) * ((t - 1) * table[k] - t * table[k + 1])) / 2
    );
  }

  /** A function is a covariance exactly when its spectrum has no negative part (Bochner). */
  isPositiveDefiniteIn(dimensions: Dimensions): boolean {
    let most = 0;
    return this.spectrum(dimensions).every(
      (share) => share >= (most = Math.max(most, share)) - TOLERANCE && share <= 1 + TOLERANCE,
    );
  }

  /** The length of wave vector, in radians per u, below which `share` of the spectrum lies. */
  frequencyAt(share: number, dimensions: Dimensions): number {
    const shares = this.spectrum(dimensions);
    const k = shares.findIndex((reached) => reached > share);
    if (k < 0) return FREQUENCIES[shares.length - 1] / this.reach;
    const [lower, below] = k === 0 ? [0, 0] : [FREQUENCIES[k - 1], shares[k - 1]];
    return lerp(lower, FREQUENCIES[k], (share - below) / (shares[k] - below)) / this.reach;
  }

  /** F(ω) = (2/π) ∫ k(x/ω) · g(x)/x dx, where g is sin x on a line, and sin x − x cos x in space. */
  private spectrum(dimensions: Dimensions): number[] {
    const known = this.spectra.get(dimensions);
    if (known) return known;
    // Nodes are even in √x, for the sake of low frequencies.
    const xs = Array.from({ length: NODES }, (_, k) => 4 * TAPER * ((k + 0.5) / NODES) ** 2);
    const weights = xs.map((x, k) => {
      const g = Math.sin(x) - (dimensions === 3 ? x * Math.cos(x) : 0);
      return (4 / Math.PI) * (g / (k + 0.5)) * Math.exp(-((x / TAPER) ** 2));
    });
    const shares = FREQUENCIES.map((frequency) =>
      xs.reduce((sum, x, k) => sum + weights[k] * this.at((this.reach * x) / frequency), 0),
    );
    this.spectra.set(dimensions, shares);
    return shares;
  }
}
