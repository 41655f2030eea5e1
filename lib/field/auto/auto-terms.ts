import { clamp } from '#lib/core/numerics/scalar';
import { contrast, displacement, heave, stationary, type Terms, times } from '../composing/compose.js';
import type { Forecast } from '../composing/forecast.js';
import { KERNELS } from '../kernel.js';
import type { Surface } from '../place.js';
import type { Dial, Tuning } from './tuning.js';

/** Some terms, and the dials that set their sd and ranges. */
export interface Part {
  terms: Terms;
  dials: { sd: Dial; lateral?: Dial; depth?: Dial; drift?: Dial };
  /** Whether it is one of the field's own scales, which g multiplies. */
  isScale: boolean;
}

const SCALES = { broad: 'exponential', fine: 'exponential', smooth: 'matern32' } as const;
export const GAINS = ['upperGain', 'middleGain', 'lowerGain'] as const;
/** Of the mean profile, in ln(depth + 0.5). */
const PROFILE_RANGE = (1.5 * KERNELS.matern32.reach) / Math.sqrt(3);

/** ln g = Σ ramp·ln gain. Each ramp rises by 1 across its third of the column, which is measured in ln(depth + 0.5). */
export function ramp(deepest: number, step: number, depth: number): number {
  const { length } = GAINS;
  const share = Math.log1p(2 * Math.max(0, depth)) / Math.log1p(2 * deepest);
  return clamp(length * share - step, 0, 1) - (length - step) / (length + 1);
}

/** g: how rough the water is at a depth. */
export function roughness(tuning: Tuning): Surface | undefined {
  if (GAINS.every((gain) => (tuning[gain] ?? 1) === 1)) return undefined;
  const [upper, middle, lower] = GAINS.map((gain) => Math.log(tuning[gain] ?? 1));
  const { deepest } = tuning;
  // Places come layer by layer, and each is asked about by several terms.
  const known = new Map<number, number>();
  return ({ depth }) => {
    let g = known.get(depth);
    if (g !== undefined) return g;
    g = Math.exp(
      upper * ramp(deepest, 0, depth) + middle * ramp(deepest, 1, depth) + lower * ramp(deepest, 2, depth),
    );
    if (known.size > 10_000) known.clear();
    known.set(depth, g);
    return g;
  };
}

/** g·g′·(broad + fine + smooth) + an unknown level and mean profile + the forecast's contrast, displacement and heave. */
export function autoParts(tuning: Tuning, forecast: Forecast | undefined): Part[] {
  const g = roughness(tuning);
  const parts: Part[] = [];
  const add = (dials: Part['dials'], make: (sd: number) => Terms, isScale = false): void => {
    const sd = tuning[dials.sd];
    if (sd !== undefined) parts.push({ terms: make(sd), dials, isScale });
  };
  const constant = (sd: number): Terms => stationary({ kernel: 'exponential', sd, range: {} });

  for (const name of ['broad', 'fine', 'smooth'] as const) {
    const [lateral, depth, drift] = [`${name}Lateral`, `${name}Depth`, `${name}Drift`] as const;
    const [reach, speed] = [tuning[lateral], tuning[drift]];
    const range = { lateral: reach, depth: tuning[depth], time: reach && speed && reach / speed };
    const scale = (sd: number): Terms =>
      times(stationary({ kernel: SCALES[name], timeKernel: SCALES[name], sd, range }), g);
    add({ sd: `${name}Sd`, lateral, depth, drift }, scale, true);
  }
  add({ sd: 'trendSd' }, (sd) =>
    stationary({ kernel: 'matern52', sd, range: { lateral: tuning.trendLateral, depth: tuning.trendDepth } }),
  );
  add({ sd: 'levelSd' }, constant);
  add({ sd: 'profileSd' }, (sd) =>
    stationary({ kernel: 'matern32', sd, range: { depth: PROFILE_RANGE }, logDepth: true }),
  );
  if (!forecast) return parts;
  add({ sd: 'contrast' }, (sd) => contrast(forecast, constant(sd)));
  add({ sd: 'shift', lateral: 'shiftLateral' }, (sd) =>
    displacement(forecast, stationary({ kernel: 'matern32', sd, range: { lateral: tuning.shiftLateral } })),
  );
  add({ sd: 'heave', lateral: 'heaveLateral' }, (sd) =>
    heave(forecast, stationary({ kernel: 'matern32', sd, range: { lateral: tuning.heaveLateral } })),
  );
  return parts;
}
