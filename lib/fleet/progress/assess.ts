import type { Campaign } from '#lib/campaign/campaign';
import { thresholdIn } from '#lib/campaign/field-schema';
import { targetsOf } from '#lib/campaign/goal';
import { regionsOf } from '#lib/campaign/regions';
import { type ExpectedError, expectedError, thresholdOf } from '#lib/field/aim';
import type { Field } from '#lib/field/field';
import type { Design, FieldModel } from '#lib/field/field-model';
import { meets, type Target, watchGoal } from '#lib/field/goal-watch';
import { groundsOf } from '#lib/field/grounds';
import { type GoalProgress, type Outlook, Progress } from '#proto/events';
import { basisOf } from './goal.js';

/** The readings that the fleet means to have taken by some distance, from now on. */
export interface Milestone {
  distance: number;
  readings: Design;
}

export interface Asked {
  distance: number;
  milestones: readonly Milestone[];
  /** What was last measured by the same settings. */
  last: Progress | undefined;
}

/** A goal that is reached stays so until the error is this many times the target, or vehicles would turn to and fro. */
const LAPSE = 1.5;

/** How good a field's map is expected to be, now and at each milestone. */
export function assess(
  campaign: Campaign,
  field: Field,
  model: FieldModel,
  { distance, milestones, last }: Asked,
): Progress {
  const map = model.map();
  const threshold = thresholdOf(field, map);
  const now = expectedError(map, threshold, field.weights);
  const target = targetsOf(campaign.settings).get(field.name);
  const { passes, explored } = model.extent();
  const given = thresholdIn(campaign.settings.fields[field.name]).value;
  return Progress.create({
    field: field.name,
    basis: basisOf(campaign, field.name),
    ...{ distance, passes, explored },
    threshold: threshold === undefined ? undefined : (given ?? field.likelihood.toQuantity(threshold)),
    ...now,
    regions: regionsOf(campaign.regions, field.name).map(({ name, holds }) => ({
      name,
      ...expectedError(map, threshold, holds),
    })),
    forecast: forecast(model, now, field.weights?.reduce((a, b) => a + b) ?? map.mean.length, milestones),
    goal: target && goalOf(model, now, target, last?.goal),
  });
}

/** Variance falls by exactly what the readings remove. The share misclassified is taken to fall as the expected IBV does. */
function forecast(
  model: FieldModel,
  now: ExpectedError,
  nodes: number,
  milestones: readonly Milestone[],
): Outlook[] {
  if (milestones.length === 0) return [];
  const designs = milestones.map(({ readings }) => readings);
  const { expectedRmse, expectedClassificationError: wrong, bernoulliVariance = 0 } = now;
  const removed = model.score('ivr', designs, []);
  const settled =
    bernoulliVariance > 0
      ? model.score('eibv', designs, []).map((gain) => gain / nodes / bernoulliVariance)
      : [];
  return milestones.map(({ distance }, k) => ({
    distance,
    expectedRmse: Math.sqrt(Math.max(0, expectedRmse ** 2 - removed[k] / nodes)),
    expectedClassificationError: wrong && wrong * Math.max(0, 1 - (settled.at(k) ?? 0)),
  }));
}

function goalOf(
  model: FieldModel,
  now: ExpectedError,
  target: Target,
  last: GoalProgress | undefined,
): GoalProgress {
  const { misclassified = Infinity, rmse = Infinity } = target;
  if (last?.reached && meets(now, { misclassified: LAPSE * misclassified, rmse: LAPSE * rmse })) return last;
  if (!meets(now, target)) return { ...target, reached: false };
  return { ...target, ...watchGoal(last, groundsOf(model)) };
}
