import type { Random } from '#lib/core/numerics/random';
import type { Covariance } from './covariance.js';
import type { FormulaKernel, Kernel } from './kernel.js';
import type { Surface } from './place.js';

const WAVES = 500;

/** A Matérn spectrum is a normal vector over √χ² with 2ν degrees of freedom; exp(−u²) has one times √2. */
function spread({ smoothness }: FormulaKernel, { normal }: Random): number {
  return smoothness === Infinity ? Math.SQRT2 : 1 / Math.hypot(...Array.from({ length: smoothness }, normal));
}

/** Radians per u, to the east, to the north and down. A separable kernel draws the last by itself. */
function drawWaveVector(kernel: Kernel, separable: boolean, random: Random): number[] {
  const { uniform, normal } = random;
  if ('shape' in kernel) {
    const lateral = spread(kernel, random);
    return [
      normal() * lateral,
      normal() * lateral,
      normal() * (separable ? spread(kernel, random) : lateral),
    ];
  }
  const draw = (): number[] => {
    const direction = [normal(), normal(), normal()];
    const scale = kernel.frequencyAt(uniform(), 3) / Math.hypot(...direction);
    return direction.map((part) => part * scale);
  };
  return separable ? draw().with(2, draw()[2]) : draw();
}

/** Radians a second, from the time kernel's spectrum. */
export function drawFrequency({ timeKernel, timeDecay }: Covariance, random: Random): number {
  if (timeDecay === 0) return 0;
  return 'shape' in timeKernel
    ? random.normal() * spread(timeKernel, random) * timeDecay
    : Math.sign(random.normal()) * timeKernel.frequencyAt(random.uniform(), 1) * timeDecay;
}

/**
 * A zero-mean field with the given covariance, as a sum of waves whose frequencies follow its spectrum.
 * Unlike a Cholesky draw it has a value everywhere, and costs the same per node on any lattice.
 */
export function drawWaves(covariance: Covariance, random: Random): Surface {
  const { kernel, lateralDecay, depthDecay, separable } = covariance;
  const { uniform, normal } = random;
  const waves = Array.from({ length: WAVES }, () => {
    const [east, north, depth] = drawWaveVector(kernel, separable, random);
    return {
      east: east * lateralDecay,
      north: north * lateralDecay,
      depth: depth * depthDecay,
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
