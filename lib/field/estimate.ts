/** The mean and variance of a field at several places, without sensor noise. */
export interface Estimate {
  mean: Float64Array;
  variance: Float64Array;
}
