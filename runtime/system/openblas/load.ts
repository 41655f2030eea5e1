import { createRequire } from 'node:module';
import type Koffi from 'koffi';
import type { Blas } from '#lib/core/numerics/blas';
import { memory } from '#lib/core/numerics/kernels';

const gemmOf = (name: string, real: string): string =>
  `void cblas_${name}(int, int, int, int, int, int, ${real}, uintptr_t, int, uintptr_t, int, ${real}, uintptr_t, int)`;
const TRSM = 'void cblas_dtrsm(int, int, int, int, int, int, int, double, uintptr_t, int, uintptr_t, int)';

/** Binds the library to this thread's WebAssembly memory, which is shared and so never moves. */
export function loadOpenBlas(path: string): Blas {
  // Koffi is native too, and optional: most runs of the CLI never need it.
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = koffi.load(path);
  // Each service and each replicate has a thread of its own already.
  library.func('void openblas_set_num_threads(int)')(1);
  const base = Number(koffi.address(new Uint8Array(memory.buffer)));
  const trsm = library.func(TRSM);
  const product = (name: string, real: string): Blas['dgemm'] => {
    const gemm = library.func(gemmOf(name, real));
    return (order, formA, formB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc) =>
      void gemm(order, formA, formB, m, n, k, alpha, base + a, lda, base + b, ldb, beta, base + c, ldc);
  };
  return {
    dgemm: product('dgemm', 'double'),
    sgemm: product('sgemm', 'float'),
    dtrsm: (order, side, triangle, form, diagonal, m, n, alpha, t, ldt, b, ldb) =>
      void trsm(order, side, triangle, form, diagonal, m, n, alpha, base + t, ldt, base + b, ldb),
  };
}
