// The textbook computations that the fast ones are tested against.
import { inverse, Matrix } from 'ml-matrix';

export function covarianceMatrix(covariance, rows, columns) {
  return new Matrix(rows.map((a) => columns.map((b) => covariance.between(a, b))));
}

/** One Kalman update of the full mean and covariance at `places`, by readings {index, value, variance}. */
export function kalman(field, places, readings) {
  const prior = covarianceMatrix(field.covariance, places, places);
  const mean = Matrix.columnVector(places.map(field.prior));
  const picks = new Matrix(readings.map(({ index }) => places.map((_, k) => Number(k === index))));
  const noise = Matrix.diag(readings.map(({ variance }) => variance));
  const gain = prior
    .mmul(picks.transpose())
    .mmul(inverse(picks.mmul(prior).mmul(picks.transpose()).add(noise)));
  const surprise = Matrix.columnVector(readings.map(({ value }) => value)).sub(picks.mmul(mean));
  return {
    mean: Matrix.add(mean, gain.mmul(surprise)).to1DArray(),
    variance: Matrix.sub(prior, gain.mmul(picks).mmul(prior)).diag(),
  };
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
