import { NotPositiveDefinite, unlessSingular } from '#lib/core/numerics/cholesky';
import type { Job } from '#lib/core/numerics/job';
import { minimise } from '#lib/core/numerics/minimise';
import type { Skill } from '../skill.js';
import { BlockScore } from './block-score.js';
import { blocksOf } from './blocks.js';
import type { Tuning } from './tuning.js';
import { TuningPrior } from './tuning-prior.js';
import type { TuningTask } from './tuning-task.js';

const FEWEST_BLOCKS = 4;
const SEARCH = { steps: 30, tolerance: 0.1 };
/** Of a parameter that is kept. More would only record how the arithmetic was rounded. */
const DIGITS = 5;

export interface Scores {
  skill: Skill;
  logLikelihood: number;
}

export interface Tuned {
  /** The new parameters. Undefined if they were dropped. */
  tuning: Tuning | undefined;
  /** False if they are only sized to readings that are too few to fit. */
  isFitted: boolean;
  hasFailed?: boolean;
  /** What came of it, in words. */
  reason: string;
  /** On withheld blocks: of the parameters that were in use, and of the fit. */
  scores?: { before: Scores; after: Scores };
}

export function failedFit({ isFitted }: TuningTask, cause: string): Tuned {
  const reason = `The fit failed (${cause}), so the parameters in use were kept.`;
  return { tuning: undefined, isFitted, hasFailed: true, reason };
}

/** Minimises the blocks' score plus the prior's penalty. A fit that scores worse than the parameters in use is dropped. */
export function* fitTuning(task: TuningTask): Job<Tuned> {
  const { setting, bins, current, isFitted } = task;
  const prior = new TuningPrior(setting, bins);
  const blocks = blocksOf(bins);
  const dropped = (why: string): Tuned => ({
    tuning: undefined,
    isFitted,
    reason: `${why}, so the parameters in use were kept.`,
  });
  const isConstant = bins.every(
    ({ residual }) => Math.abs(residual - bins[0].residual) <= 1e-9 * Math.abs(residual),
  );
  if (blocks.length < FEWEST_BLOCKS || isConstant) {
    const why =
      isConstant && bins.length > 1 ? 'The readings do not vary' : 'The readings are too few to fit';
    if (isFitted) return dropped(why);
    return {
      tuning: prior.tuningAt(prior.centre, DIGITS),
      isFitted,
      reason: `${why}, so only its size was set.`,
    };
  }

  const score = new BlockScore(blocks, prior.offset);
  try {
    const value = unlessSingular((p) => score.value(prior.tuningAt(p)) + prior.penalty(p));
    const gradient = (p: number[]): number[] => {
      const slopes = score.slopes(prior.tuningAt(p));
      return prior.slopes(p).map((own, k) => own + prior.widths[k] * (slopes.get(prior.dials[k]) ?? 0));
    };
    const assessed = (tuning: Tuning): Scores & { loss: number } => ({
      loss: score.value(tuning),
      ...score.assess(),
    });
    const { loss: lossBefore, ...before } = assessed(current);
    const last = prior.placeOf(current);
    const start = isFitted && value(last) < value(prior.centre) ? last : prior.centre;
    const tuning = prior.tuningAt(yield* minimise({ value, gradient }, start, SEARCH), DIGITS);
    const { loss, ...after } = assessed(tuning);
    if (!Number.isFinite(loss)) return failedFit(task, 'its score is not a number');
    const scores = { before, after };
    if (isFitted && loss > lossBefore && !prior.isTooFast(current))
      return { ...dropped('The fit predicted withheld readings worse'), scores };
    return {
      tuning,
      isFitted: true,
      reason: `Fitted to ${bins.length} averages of neighbouring readings.`,
      scores,
    };
  } catch (error) {
    if (error instanceof NotPositiveDefinite) return failedFit(task, 'the covariance is singular');
    throw error;
  } finally {
    score.release();
  }
}
