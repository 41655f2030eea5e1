import type { Lattice } from '#lib/core/geo/lattice';
import { CovarianceSum } from '../composing/covariance-sum.js';
import { forecastOf, spreadOver } from '../composing/forecast.js';
import { Covariance } from '../covariance.js';
import type { Field } from '../field.js';
import type { Auto } from './auto.js';
import { autoParts, GAINS, roughness } from './auto-terms.js';
import type { Tuning } from './tuning.js';
import { diagonalOf, SHARE_OF_LEVEL, TuningPrior } from './tuning-prior.js';
import type { Setting } from './tuning-task.js';

/** Metres. */
const LEAST = { extent: 500, deepest: 4 };
/** s before any reading: as a share of the forecast's sd, and of a logarithm. */
const GUESS = { forecast: 0.3, logarithm: 0.5 };

export interface AutoOptions extends Pick<Setting, 'isNoiseKnown' | 'variesWithDepth' | 'variesWithTime'> {
  /** From an earlier fit. */
  start?: Tuning;
  /** The sd to expect of a field that has neither a prior nor a reading. */
  usualSd?: number;
}

/** The field with `auto` for its covariance, before any reading. */
export function autoField(
  field: Omit<Field, 'covariance'>,
  lattice: Lattice,
  { start, usualSd, ...options }: AutoOptions,
): Field {
  const { columns, nodes, shape } = lattice;
  const extent = Math.max(LEAST.extent, diagonalOf(columns));
  const { mean: level, sd } = spreadOver(lattice, field.prior);
  const forecastSd = sd > 1e-9 * Math.abs(level) ? sd : 0;
  const isLogarithm = field.likelihood.name !== 'gaussian';
  const blind = isLogarithm ? GUESS.logarithm : (usualSd ?? (SHARE_OF_LEVEL * Math.abs(level) || 1));
  const setting: Setting = {
    ...options,
    extent,
    deepest: Math.max(LEAST.deepest, ...shape.depths),
    level,
    forecastSd,
    guess: GUESS.forecast * forecastSd || blind,
    threshold: field.threshold,
    isLevelKnown: !field.isPriorEstimated,
    isLogarithm,
  };
  const range = {
    lateral: extent / 4,
    depth: options.variesWithDepth ? 3 : undefined,
    time: options.variesWithTime ? 5 * extent : undefined,
  };
  const prior = new TuningPrior(setting, []);
  const auto = {
    setting,
    forecast: forecastSd > 0 ? forecastOf(field.prior, lattice) : undefined,
    nodes,
    merging: new Covariance({
      kernel: 'matern32',
      timeKernel: 'matern32',
      separable: false,
      sd: 1,
      range,
      logDepth: true,
    }),
  };
  const guessed = prior.tuningAt(prior.centre);
  // What the campaign says of the noise and the axes holds over what an earlier fit found.
  const kept = Object.entries(start ?? {}).filter(
    ([dial]) => dial in guessed || (options.variesWithDepth && GAINS.some((gain) => gain === dial)),
  );
  const tuning = { ...guessed, ...Object.fromEntries(kept) };
  return withTuning(field, { ...auto, tuning, isFitted: start !== undefined });
}

export function withTuning(field: Omit<Field, 'covariance'>, auto: Auto): Field {
  const { tuning, forecast, nodes } = auto;
  const parts = autoParts(tuning, forecast);
  const covariance = new CovarianceSum(
    parts.flatMap(({ terms }) => terms),
    nodes,
    parts.flatMap(({ terms, isScale }) => (isScale ? terms : [])),
  );
  const noise = tuning.noise !== undefined && { noise: tuning.noise, relativeNoise: roughness(tuning) };
  return { ...field, ...noise, covariance, auto };
}
