import { z } from 'zod';
import { strictObject } from '#lib/core/schema/strict-object';

const size = z.number().min(1e-100).max(1e100);
const optional = size.optional();

/** The parameters of `auto`, as docs/models.md defines them. A term whose size is left out is left out. */
export const tuning = strictObject({
  broadSd: size,
  broadLateral: size,
  broadDepth: optional,
  broadDrift: optional,
  fineSd: size,
  fineLateral: size,
  fineDepth: optional,
  fineDrift: optional,
  smoothSd: optional,
  smoothLateral: optional,
  smoothDepth: optional,
  smoothDrift: optional,
  trendSd: optional,
  trendLateral: optional,
  trendDepth: optional,
  levelSd: size,
  profileSd: optional,
  contrast: optional,
  shift: optional,
  shiftLateral: optional,
  heave: optional,
  heaveLateral: optional,
  noise: optional,
  upperGain: optional,
  middleGain: optional,
  lowerGain: optional,
  deepest: size,
});
export type Tuning = z.output<typeof tuning>;

/** What a fit can turn. */
export type Dial = Exclude<keyof Tuning, 'deepest'>;
