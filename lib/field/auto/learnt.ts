import { rounded } from '#lib/core/numerics/scalar';
import { rangesOf } from '../composing/covariance-sum.js';
import type { Field } from '../field.js';
import { type Skill, verdictOn } from '../skill.js';
import type { Auto } from './auto.js';
import { autoParts } from './auto-terms.js';
import type { Bin } from './tuning-task.js';

/** What `auto` has found out about a field. Errors are on the likelihood's Gaussian scale. */
export interface Learnt {
  isFitted: boolean;
  /** Metres and seconds over which one exact reading removes half of the variance. */
  reach: { lateral?: number; depth?: number; time?: number };
  /** Readings less the prior: their mean and root mean square. Null without a prior or a reading. */
  priorError: { bias: number; rms: number } | null;
  sentences: string[];
}

/** Seconds past which the field is said to stand still. */
const LASTING = 30 * 86_400;

/** `skill` is on readings that are new to the model, or else were withheld from it. */
export function learntOf(
  field: Field,
  { tuning, forecast, nodes, isFitted, setting }: Auto,
  bins: readonly Pick<Bin, 'residual'>[],
  [skill, readings]: [Skill, 'new' | 'withheld'],
): Learnt {
  const scales = autoParts(tuning, forecast).flatMap(({ terms, isScale }) => (isScale ? terms : []));
  const reach = rangesOf(scales, nodes, Math.SQRT1_2);
  const mean = (power: number): number =>
    bins.reduce((sum, { residual }) => sum + residual ** power, 0) / bins.length;
  const priorError =
    setting.isLevelKnown && bins.length > 0 ? { bias: mean(1), rms: Math.sqrt(mean(2)) } : null;
  const sentences = [
    ...(isFitted
      ? []
      : [
          'It has too few readings to learn from, so its ranges are first guesses from the size of the area.',
        ]),
    reachInWords(reach),
    ...(priorError ? [errorInWords(field, forecast ? 'forecast' : 'prior', priorError)] : []),
    verdictOn(skill) === 'unknown'
      ? `Its intervals have been tried on too few ${readings} readings to judge.`
      : `Its 90% intervals have held on ${Math.round(100 * skill.coverage)}% of ${readings === 'new' ? 'the latest ' : ''}${skill.count} ${readings} readings.`,
  ];
  return { isFitted, reach, priorError, sentences };
}

function reachInWords({ lateral = 0, depth, time }: Learnt['reach']): string {
  const around = `A reading informs the map for about ${metres(lateral)} around it`;
  const down = depth === undefined ? '' : ` and ${metres(depth)} up and down`;
  return `${around}${down}, ${time === undefined || time > LASTING ? 'and does not go stale' : `for about ${duration(time)}`}.`;
}

function errorInWords(
  { likelihood, unit }: Field,
  what: string,
  { bias, rms }: { bias: number; rms: number },
): string {
  const size = (error: number): string =>
    likelihood.name === 'gaussian'
      ? `${rounded(error, 2)} ${unit ?? ''}`.trim()
      : `a factor of ${rounded(Math.exp(error), 3)}`;
  const lean =
    Math.abs(bias) > rms / 3
      ? `, and on average too ${bias > 0 ? 'low' : 'high'} by ${size(Math.abs(bias))}`
      : '';
  return `Where it was measured, the ${what} is typically off by ${size(rms)}${lean}.`;
}

function metres(length: number): string {
  return length < 1000 ? `${rounded(length, 2)} m` : `${rounded(length / 1000, 2)} km`;
}

function duration(seconds: number): string {
  if (seconds < 120) return `${rounded(seconds, 2)} seconds`;
  if (seconds < 7200) return `${rounded(seconds / 60, 2)} minutes`;
  return seconds < 172_800 ? `${rounded(seconds / 3600, 2)} hours` : `${rounded(seconds / 86_400, 2)} days`;
}
