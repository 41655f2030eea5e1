import type { Campaign } from '#lib/campaign/campaign';
import type { Covariance } from '#lib/field/covariance';
import type { Field, Surface } from '#lib/field/field';
import type { Random } from '#lib/numerics/random';

const WAVES = 500;

/** What a simulated sensor would read without noise. */
export function trueField(campaign: Campaign, field: Field, random: Random): Surface {
  const given = campaign.truths.get(field.name);
  if (given) return given;
  const departure = drawField(field.covariance, random);
  return (position) => field.prior(position) + departure(position);
}

/**
 * A zero-mean field with the given covariance, as a sum of waves whose frequencies follow its spectrum.
 * Unlike a Cholesky draw it has a value everywhere, and costs the same per node on any lattice.
 */
export function drawField(covariance: Covariance, { uniform, normal }: Random): Surface {
  const { kernel, lateralDecay, depthDecay, separable, variance } = covariance;
  // A Matérn spectrum is a normal vector over √χ² with 2ν degrees of freedom; exp(−u²) has one times √2.
  const spread = (): number =>
    kernel.smoothness === Infinity
      ? Math.SQRT2
      : 1 / Math.hypot(...Array.from({ length: kernel.smoothness }, normal));
  const waves = Array.from({ length: WAVES }, () => {
    const lateral = spread();
    return {
      east: normal() * lateral * lateralDecay,
      north: normal() * lateral * lateralDecay,
      depth: normal() * (separable ? spread() : lateral) * depthDecay,
      phase: 2 * Math.PI * uniform(),
      amplitude: Math.hypot(normal(), normal()) * Math.sqrt(variance / WAVES),
    };
  });
  return ({ east, north, depth }) => {
    let sum = 0;
    for (const wave of waves) {
      sum +=
        wave.amplitude * Math.cos(wave.east * east + wave.north * north + wave.depth * depth + wave.phase);
    }
    return sum;
  };
}
