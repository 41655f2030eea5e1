import type { Estimate } from '#lib/field/estimate';
import type { FieldView } from './strategy.js';

/** Veltkamp's split by this leaves 32 of a number's 53 bits, whatever its size. */
const SPLITTER = 2 ** 21 + 1;

function round(value: number): number {
  const large = value * SPLITTER;
  return Number.isFinite(large) ? large - (large - value) : value;
}

function roundEstimate({ mean, variance }: Estimate): Estimate {
  return { mean: mean.map(round), variance: variance.map(round) };
}

/**
 * A field whose answers are good to nine digits, and have no others. A live model edits its factor as readings come,
 * so its last bits differ from those of one built afresh, and now and then a search would make another plan of that.
 */
export function roundedField(field: FieldView): FieldView {
  return {
    ...field,
    map: (...question) => field.map(...question).then(roundEstimate),
    predict: (...question) => field.predict(...question).then(roundEstimate),
    score: (...question) => field.score(...question).then((scores) => scores.map(round)),
    scoreNodes: (...question) => field.scoreNodes(...question).then((scores) => scores.map(round)),
    async joint(...question) {
      const joint = await field.joint(...question);
      return { ...joint, mean: joint.mean.map(round), covariance: joint.covariance.map(round) };
    },
  };
}
