import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import type { FieldView } from './strategy.js';

/** A model in this thread. Its other methods are hidden, so that a strategy can only ask. */
export function localField(model: FieldModel, field: Field): FieldView {
  return {
    hasThreshold: field.threshold !== undefined,
    threshold: field.threshold,
    map: (time) => Promise.resolve(model.map(time)),
    priorMap: (time) => Promise.resolve(model.priorMap(time)),
    predict: (...question) => Promise.resolve(model.predict(...question)),
    score: (...question) => Promise.resolve(model.score(...question)),
    scoreNodes: (...question) => Promise.resolve(model.scoreNodes(...question)),
    joint: (...question) => Promise.resolve(model.joint(...question)),
  };
}
