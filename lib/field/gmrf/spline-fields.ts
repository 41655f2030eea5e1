import { type Box, type Triple, triple } from './box.js';

export const SPDE_FIELDS = ['logKappa2', 'logGamma', 'vx', 'vy', 'vz', 'rho1', 'rho2'] as const;
export const SPLINES = 27;

/** For each field of Berild's model, its 3 × 3 × 3 spline weights, at index 9y + 3x + z. */
export type SpdeWeights = Record<(typeof SPDE_FIELDS)[number], number[]>;

/** Quadratic B-splines on three intervals of [0, 1]. The outer pairs are joined, so slopes vanish at the ends. */
function splines(share: number): Triple {
  const bell = (centre: number): number => {
    const gap = Math.abs(3 * share - centre);
    return gap < 0.5 ? 0.75 - gap * gap : Math.max(0, 1.5 - gap) ** 2 / 2;
  };
  return [bell(-0.5) + bell(0.5), bell(1.5), bell(2.5) + bell(3.5)];
}

/** The value of each of the 27 splines, at coordinates in cells. They span the box and sum to 1. */
export function splinesAt({ counts }: Box, coordinates: Triple): number[] {
  const [x, y, z] = coordinates.map((at, axis) => splines((at + 0.5) / counts[axis]));
  const values: number[] = [];
  for (const b of y) for (const a of x) for (const c of z) values.push(a * b * c);
  return values;
}

/** The fields in the order of SPDE_FIELDS, where the splines have these values. */
export function fieldsAt(weights: SpdeWeights, basis: readonly number[]): number[] {
  return SPDE_FIELDS.map((name) => weights[name].reduce((sum, weight, k) => sum + weight * basis[k], 0));
}

/** A row of H = γI + vvᵀ + wwᵀ. w = ρ₁e₁ + ρ₂e₂, with e₁ along (−v_y, v_x, 0) and e₂ along v × e₁. */
export function diffusionRow([, logGamma, vx, vy, vz, rho1, rho2]: readonly number[], row: number): Triple {
  const v = [vx, vy, vz];
  const level = Math.sqrt(vx * vx + vy * vy);
  const length = Math.sqrt(level * level + vz * vz);
  const [cos, sin] = level > 0 ? [vx / level, vy / level] : [1, 0];
  const [flat, steep] = length > 0 ? [level / length, vz / length] : [1, 0];
  const w = [-rho1 * sin - rho2 * steep * cos, rho1 * cos - rho2 * steep * sin, rho2 * flat];
  return triple(
    (column) => (row === column ? Math.exp(logGamma) : 0) + v[row] * v[column] + w[row] * w[column],
  );
}
