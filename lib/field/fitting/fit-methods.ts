export const FIT_METHODS = ['variogram', 'likelihood', 'cv'] as const;
export type FitMethod = (typeof FIT_METHODS)[number];

/** It aims at what users need, which is to predict, and so suffers least when the model's form is wrong. */
export const DEFAULT_FIT_METHOD: FitMethod = 'cv';
