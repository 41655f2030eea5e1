import type { Lattice } from '#lib/core/geo/lattice';
import { InputError } from '#lib/core/input-error';
import type { Job } from '#lib/core/numerics/job';
import type { Auto } from '../auto/auto.js';
import { fitTuning, type Scores, type Tuned } from '../auto/fit-tuning.js';
import { afterFit, taskOfRecord } from '../auto/learner.js';
import type { Field } from '../field.js';
import type { Reading } from '../field-model.js';
import { skillOf } from '../skill.js';
import type { Fit } from './fit.js';
import { parametersOf } from './parameters.js';
import type { Assessment } from './trials.js';

const UNSCORED: Scores = { skill: skillOf([]), logLikelihood: 0 };

export function* fitAuto(field: Field, auto: Auto, lattice: Lattice, readings: readonly Reading[]): Job<Fit> {
  const task = taskOfRecord(field, auto, lattice, readings);
  if (task.bins.length === 0)
    throw new InputError(
      `There are no readings of ${field.name} to fit. Give some, or widen the field's accept.`,
    );
  const used = afterFit(field, { tuning: task.current, isFitted: task.isFitted });
  return toFit(used, yield* fitTuning(task));
}

/** As a refit's stage is named in the journal. */
export function stageOf({ tuning, hasFailed }: Tuned): string {
  if (hasFailed) return 'failed';
  return tuning ? 'accepted' : 'discarded';
}

/** After a fit that was dropped, the parameters and scores are those from before. */
export function toFit(field: Field, tuned: Tuned): Fit {
  const assessed = (each: Field, scores = UNSCORED): Assessment => {
    const auto = each.auto && { tuning: each.auto.tuning, isFitted: each.auto.isFitted };
    return { parameters: { ...parametersOf(each), auto }, ...scores };
  };
  const before = assessed(field, tuned.scores?.before);
  const after = tuned.tuning ? assessed(afterFit(field, tuned), tuned.scores?.after) : before;
  return { before, after, reason: tuned.reason };
}
