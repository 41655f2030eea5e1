import { seededRandom } from '#lib/core/numerics/random';

/**
 * A boundary in metres: 8 km of rugged coast with a headland in its middle that reaches 3 km out, and open sea to the
 * north. `roughness` is the size of its bays.
 */
export function coast(points = 9900, roughness = 120, seed = 1) {
  const { uniform } = seededRandom('coast', seed);
  const waves = Array.from({ length: 60 }, (_, k) => ({ rate: 8 * 1.12 ** k, phase: 7 * uniform() }));
  const shore = Array.from({ length: points - 2 }, (_, k) => {
    const along = k / (points - 3);
    const bays = waves.reduce(
      (sum, { rate, phase }) => sum + Math.sin(rate * along + phase) * (8 / rate) ** 0.7,
      0,
    );
    return {
      east: 8000 * along,
      north: 3000 * Math.exp(-(((along - 0.5) / 0.08) ** 2)) + (roughness * bays) / 2,
    };
  });
  return [...shore, { east: 8000, north: 5000 }, { east: 0, north: 5000 }];
}
