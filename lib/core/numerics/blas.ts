// Hands large products and solves to a native BLAS, if the host has given one. It works in place, in WebAssembly memory.

/** CBLAS routines, with byte offsets into WebAssembly memory for pointers. */
export interface Blas {
  dgemm: (...parameters: number[]) => void;
  dtrsm: (...parameters: number[]) => void;
  sgemm: (...parameters: number[]) => void;
}

/** What BLAS needs to know of a Matrix. */
type Layout = Readonly<Record<'pointer' | 'rows' | 'columns' | 'down' | 'across', number>>;

const [BY_ROWS, BY_COLUMNS, AS_IS, TRANSPOSED] = [101, 102, 111, 112];
const [UPPER, LOWER, NON_UNIT, LEFT] = [121, 122, 131, 141];
/** With fewer multiplications than this, the call costs more than it saves. */
const WORTH_A_CALL = 4096;

let native: { blas: Blas; leastWork: number } | undefined;

/** For this thread. */
export function useBlas(blas: Blas | undefined, leastWork = WORTH_A_CALL): void {
  native = blas && { blas, leastWork };
}

/** The stride between columns, or between rows where those are contiguous. Zero if BLAS cannot address the matrix. */
function leading({ rows, columns, down, across }: Layout): number {
  if (down === 1) return across >= rows ? across : 0;
  return across === 1 && down >= columns ? down : 0;
}

function order(matrix: Layout): number {
  return matrix.down === 1 ? BY_COLUMNS : BY_ROWS;
}

function relativeTo(result: Layout, operand: Layout): number {
  return order(operand) === order(result) ? AS_IS : TRANSPOSED;
}

/** C += α·A·B. False if it is left to the caller, as a product with a vector is: memory limits that. */
export function nativeProduct(c: Layout, a: Layout, b: Layout, alpha: number): boolean {
  if (!native || c.columns < 2 || c.rows * c.columns * a.columns < native.leastWork) return false;
  if (!(leading(a) && leading(b) && leading(c))) return false;
  // prettier-ignore
  native.blas.dgemm(
    order(c), relativeTo(c, a), relativeTo(c, b), c.rows, c.columns, a.columns,
    alpha, a.pointer, leading(a), b.pointer, leading(b), 1, c.pointer, leading(c),
  );
  return true;
}

type SingleProduct = (
  m: number,
  n: number,
  k: number,
  a: number,
  b: number,
  stride: number,
  c: number,
) => void;

/** C −= A·Bᵀ for singles by columns, where A and C have m whole rows. Undefined if it is left to the caller. */
export function nativeSingleProduct(): SingleProduct | undefined {
  const sgemm = native?.blas.sgemm;
  return (
    sgemm &&
    ((m, n, k, a, b, stride, c) =>
      sgemm(BY_COLUMNS, AS_IS, TRANSPOSED, m, n, k, -1, a, m, b, stride, 1, c, m))
  );
}

/** B ← T⁻¹B. False if it is left to the caller. */
export function nativeSolve(t: Layout, triangle: 'lower' | 'upper', b: Layout): boolean {
  if (!native || b.columns < 2 || t.rows * t.rows * b.columns < native.leastWork) return false;
  if (!(leading(t) && leading(b))) return false;
  const form = relativeTo(b, t);
  const stored = (triangle === 'lower') === (form === AS_IS) ? LOWER : UPPER;
  // prettier-ignore
  native.blas.dtrsm(
    order(b), LEFT, stored, form, NON_UNIT, b.rows, b.columns, 1, t.pointer, leading(t), b.pointer, leading(b),
  );
  return true;
}
