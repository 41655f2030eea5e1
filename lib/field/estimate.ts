/** The mean and variance of a field at several places, without sensor noise. */
export interface Estimate {
  mean: Float64Array;
  variance: Float64Array;
}

/** The joint distribution at k places. */
export interface JointEstimate {
  mean: Float64Array;
  /** k × k, without sensor noise. */
  covariance: Float64Array;
  /** What a reading at each place would have. */
  noiseVariance: Float64Array;
}

export function emptyEstimate(places: number): Estimate {
  return { mean: new Float64Array(places), variance: new Float64Array(places) };
}

/** Writes `part` into `whole`, at the given indices. */
export function scatter(part: Estimate, indices: readonly number[], whole: Estimate): void {
  indices.forEach((index, k) => {
    whole.mean[index] = part.mean[k];
    whole.variance[index] = part.variance[k];
  });
}
