import type { Field } from './field.js';
import type { Site } from './kriging/site.js';

/** A sensor reads gain·x + offset, on the likelihood's Gaussian scale. */
export interface Bias {
  offset: number;
  gain: number;
}

/** By platform. */
export type Biases = ReadonlyMap<string, Bias>;

export const NO_BIAS: Bias = { offset: 0, gain: 1 };

/** A site as the reference would have read it. An offset in log rate cannot be taken off a count, so the prior takes it. */
export function corrected({ likelihood }: Field, site: Site, biases: Biases): Site {
  const bias = biases.get(site.platform);
  if (!bias) return site;
  return likelihood.name === 'poisson'
    ? { ...site, raw: site, prior: site.prior + bias.offset }
    : { ...site, raw: site, value: (site.value - bias.offset) / bias.gain };
}
