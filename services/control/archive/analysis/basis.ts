import { selectionShape } from '#lib/data/selections/selection';

const { platform, sortie, from, to, positions } = selectionShape;

/** The parameters that choose the readings on which an answer rests. */
export const basisShape = { platform, sortie, from, to, positions };
