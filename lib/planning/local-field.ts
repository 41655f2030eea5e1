import { aimOf, thresholdOf } from '#lib/field/aim';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import type { FieldView } from './strategy.js';

/** A model in this thread. Its other methods are hidden, so that a strategy can only ask. */
export function localField(model: FieldModel, field: Field): FieldView {
  return {
    ...aimOf(field),
    map: (time) => Promise.resolve(model.map(time)),
    priorMap: (time) => Promise.resolve(model.priorMap(time)),
    predict: (...question) => Promise.resolve(model.predict(...question)),
    score: (...question) => Promise.resolve(model.score(...question)),
    scoreNodes: (...question) => Promise.resolve(model.scoreNodes(...question)),
    joint: (...question) => Promise.resolve(model.joint(...question)),
  };
}

/** The same change to a field, and to the others that are reached through it. */
export function throughout(field: FieldView, change: (field: FieldView) => FieldView): FieldView {
  const named = Object.entries(field.named ?? {}).map(([name, view]) => [name, change(view)] as const);
  return { ...change(field), named: Object.fromEntries(named) };
}

/** For a quantile, as the map now stands. */
export async function thresholdNow(field: FieldView): Promise<number | undefined> {
  return field.quantile === undefined ? field.threshold : thresholdOf(field, await field.map());
}
