// A program that prints the first of its arguments that loads as OpenBLAS and agrees with the WebAssembly kernels.
// It runs apart from its caller because an old OpenBLAS on a new processor can crash.
import { withScratch } from '#lib/core/numerics/arena';
import { type Blas, useBlas } from '#lib/core/numerics/blas';
import { cholesky, solveLower, solveUpper } from '#lib/core/numerics/cholesky';
import { solvedSquares } from '#lib/core/numerics/solved-squares';
import { loadOpenBlas } from './load.js';

/** Odd, and larger than the blocks that OpenBLAS works in. */
const SIZE = 421;

function exercise(blas: Blas | undefined): Record<'doubles' | 'singles', Float64Array> {
  useBlas(blas);
  return withScratch((scratch) => {
    const [b, a] = [scratch.blank(SIZE, 37), scratch.zeros(SIZE, SIZE)];
    for (let k = 0; k < b.data.length; k++) b.data[k] = Math.sin(k * k);
    for (let k = 0; k < SIZE; k++) a.set(k, k, 10);
    const factor = cholesky(a.addProduct(b, b.T));
    const singles = solvedSquares(
      factor,
      scratch.copy(b.columnRange(0, 32).T),
      new Array<number>(32).fill(1),
    );
    return { singles, doubles: solveUpper(factor, solveLower(factor, b)).data.slice() };
  });
}

for (const path of process.argv.slice(2)) {
  let blas: Blas;
  try {
    blas = loadOpenBlas(path);
  } catch {
    continue;
  }
  const [expected, found] = [exercise(undefined), exercise(blas)];
  const agree = (kind: keyof typeof found, within: number): boolean =>
    found[kind].every((value, k) => Math.abs(value - expected[kind][k]) < within);
  if (agree('doubles', 1e-10) && agree('singles', 1e-4)) process.stdout.write(path);
  break;
}
