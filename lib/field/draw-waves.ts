import type { Random } from '#lib/core/numerics/random';
import type { Covariance } from './covariance.js';
import type { Kernel } from './kernel.js';
import type { Surface } from './place.js';

const WAVES = 500;

/** A Matérn spectrum is a normal vector over √χ² with 2ν degrees of freedom; exp(−u²) has one times √2. */
function spread({ smoothness }: Kernel, { normal }: Random): number {
  return smoothness === Infinity ? Math.SQRT2 : 1 / Math.hypot(...Array.from({ length: smoothness }, normal));
}

/** Radians a second, from the time kernel's spectrum. */
export function drawFrequency({ timeKernel, timeDecay }: Covariance, random: Random): number {
  return timeDecay && random.normal() * spread(timeKernel, random) * timeDecay;
}

/**
 * A zero-mean field with the given covariance, as a sum of waves whose frequencies follow its spectrum.
 * Unlike a Cholesky draw it has a value everywhere, and costs the same per node on any lattice.
 */
export function drawWaves(covariance: Covariance, random: Random): Surface {
  const { kernel, lateralDecay, depthDecay, separable } = covariance;
  const { uniform, normal } = random;
  const waves = Array.from({ length: WAVES }, () => {
    const lateral = spread(kernel, random);
    return {
      east: normal() * lateral * lateralDecay,
      north: normal() * lateral * lateralDecay,
      depth: normal() * (separable ? spread(kernel, random) : lateral) * depthDecay,
      time: drawFrequency(covariance, random),
      phase: 2 * Math.PI * uniform(),
      amplitude: Math.hypot(normal(), normal()) / Math.sqrt(WAVES),
    };
  });
  return (place) => {
    const { east, north, depth, time = 0 } = place;
    let sum = 0;
    for (const wave of waves) {
      const angle = wave.east * east + wave.north * north + wave.depth * depth + wave.time * time;
      sum += wave.amplitude * Math.cos(angle + wave.phase);
    }
    return covariance.sdAt(place) * sum;
  };
}
