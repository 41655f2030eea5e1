/** The inner product over the length of `a`. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += scale · Σ weights[k] · columns[k], four columns to a sweep to save loads and stores. */
export function addColumns(
  target: Float64Array,
  columns: readonly Float64Array[],
  weights: ArrayLike<number>,
  scale: number,
): void {
  const n = target.length;
  let k = 0;
  for (; k + 4 <= columns.length; k += 4) {
    const [a, b, c, d] = [columns[k], columns[k + 1], columns[k + 2], columns[k + 3]];
    const wa = scale * weights[k];
    const wb = scale * weights[k + 1];
    const wc = scale * weights[k + 2];
    const wd = scale * weights[k + 3];
    for (let i = 0; i < n; i++) target[i] += wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i];
  }
  for (; k < columns.length; k++) {
    const column = columns[k];
    const weight = scale * weights[k];
    for (let i = 0; i < n; i++) target[i] += weight * column[i];
  }
}

/** Solves L x = b, where `rows[k]` holds the first k + 1 entries of row k of L. */
export function solveLower(rows: readonly Float64Array[], b: ArrayLike<number>): Float64Array {
  const x = new Float64Array(rows.length);
  rows.forEach((row, k) => (x[k] = (b[k] - dot(row, x)) / row[k]));
  return x;
}

/** Overwrites `b` with a − b, and returns it. */
export function subtractFrom(a: Float64Array, b: Float64Array): Float64Array {
  for (let i = 0; i < b.length; i++) b[i] = a[i] - b[i];
  return b;
}
