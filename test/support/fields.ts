import { Covariance } from '#lib/field/covariance';
import { GAUSSIAN } from '#lib/field/likelihood';
import { Lattice } from '#lib/core/geo/lattice';
import { SafeWater } from '#lib/core/geo/safe-water';
import { ring } from '#test/campaigns';

/** x runs north and y east. */
export function rectangle(north, east, spacing, depths) {
  const water = new SafeWater(ring([0, 0], [east, 0], [east, north], [0, north]));
  return new Lattice({ kind: 'square', spacing, bearing: 0, depths }, water);
}

export function testField({ kind = 'grid', covariance = {}, range = {}, ...rest } = {}) {
  return {
    name: 'salinity',
    model: { kind },
    maxPoints: kind === 'points' ? 2000 : 600,
    likelihood: GAUSSIAN,
    prior: ({ east, depth }) => 26 + east / 100 + depth / 2,
    constantPrior: undefined,
    isPriorTimed: false,
    isPriorEstimated: false,
    startTime: 0,
    covariance: new Covariance({
      kernel: 'matern32',
      separable: false,
      sd: 1.3,
      range: { lateral: 220, depth: 3, ...range },
      ...covariance,
    }),
    noise: 0.3,
    threshold: 27.5,
    acceptedDepths: { min: 0, max: 50 },
    ...rest,
  };
}

export function reading(place, value, time = 0, platform = 'a') {
  return { ...place, value, time, platform };
}

/** Spline weights that vary about a field of sd near 1, for cells of about 30 m by 1 m. */
export function testWeights({ normal }) {
  const about = (centre, spread) => Array.from({ length: 27 }, () => centre + spread * normal());
  return {
    logKappa2: about(-4.5, 0.4),
    logGamma: about(-4.5, 0.3),
    vx: about(5, 1),
    vy: about(2, 1),
    vz: about(0.02, 0.03),
    rho1: about(3, 0.7),
    rho2: about(0.03, 0.03),
  };
}

export function advection(current, settings = {}) {
  const currents = { times: [], steps: [() => current], isLand: () => false };
  return {
    kind: 'advection',
    currents,
    diffusion: 0.1,
    processNoise: 0.3,
    step: 300,
    inflow: ['north', 'east', 'south', 'west'],
    ...settings,
  };
}
