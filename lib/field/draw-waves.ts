import type { Random } from '#lib/core/numerics/random';
import { cosOfTurns } from '#lib/core/numerics/scalar';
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
export function drawWaves({ terms }: Covariance, random: Random): Surface {
  const draws = terms.map((term) => drawTerm(term, random));
  return draws.length === 1 ? draws[0] : (place) => draws.reduce((sum, draw) => sum + draw(place), 0);
}

function drawTerm(covariance: Covariance, random: Random): Surface {
  const { kernel, lateralDecay, depthDecay, separable } = covariance;
  const { uniform, normal } = random;
  // Of each wave in turn: its turns a metre east, north and down, its turns a second, its phase and its amplitude.
  const waves = new Float64Array(6 * WAVES);
  for (let k = 0; k < WAVES; k++) {
    const [east, north, depth] = drawWaveVector(kernel, separable, random);
    const radians = [
      east * lateralDecay,
      north * lateralDecay,
      depth * depthDecay,
      drawFrequency(covariance, random),
    ];
    const turns = radians.map((rate) => rate / (2 * Math.PI));
    waves.set([...turns, uniform(), Math.hypot(normal(), normal()) / Math.sqrt(WAVES)], 6 * k);
  }
  return (place) =>
    covariance.sdAt(place) *
    sumAt(waves, place.east, place.north, covariance.height(place.depth), place.time ?? 0);
}

function sumAt(waves: Float64Array, east: number, north: number, depth: number, time: number): number {
  let sum = 0;
  for (let k = 0; k < waves.length; k += 6) {
    const turns = waves[k] * east + waves[k + 1] * north + waves[k + 2] * depth + waves[k + 3] * time;
    sum += waves[k + 5] * cosOfTurns(turns + waves[k + 4]);
  }
  return sum;
}
