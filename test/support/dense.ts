// The textbook computations that the fast ones are tested against.
import { inverse, Matrix } from 'ml-matrix';
import { expect } from 'vitest';

export function covarianceMatrix(covariance, rows, columns) {
  return new Matrix(rows.map((a) => columns.map((b) => covariance.between(a, b))));
}

/** The posterior at `places`, given readings that are places with a value and perhaps a noise variance. */
export function krige({ covariance, prior, noise }, places, readings) {
  const cross = covarianceMatrix(covariance, places, readings);
  const errors = Matrix.diag(readings.map(({ variance = noise ** 2 }) => variance));
  const gain = cross.mmul(inverse(covarianceMatrix(covariance, readings, readings).add(errors)));
  const shift = gain.mmul(Matrix.columnVector(readings.map((reading) => reading.value - prior(reading))));
  const left = covarianceMatrix(covariance, places, places).sub(gain.mmul(cross.transpose()));
  return {
    mean: places.map((place, k) => prior(place) + shift.get(k, 0)),
    variance: left.diag(),
    covariance: left,
  };
}

export function expectSame(actual, expected, tolerance = 1e-9) {
  expect(largestGap(actual.mean, expected.mean)).toBeLessThan(tolerance);
  expect(largestGap(actual.variance, expected.variance)).toBeLessThan(tolerance);
}

export function simpson(f, from, to, intervals = 2000) {
  const step = (to - from) / intervals;
  let sum = f(from) + f(to);
  for (let k = 1; k < intervals; k++) sum += (k % 2 ? 4 : 2) * f(from + k * step);
  return (sum * step) / 3;
}

export function largestGap(a, b) {
  if (a.length !== b.length) return Infinity;
  return [...a].reduce((gap, value, k) => Math.max(gap, Math.abs(value - b[k])), 0);
}
