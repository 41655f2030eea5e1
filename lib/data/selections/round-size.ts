/** A size for bins or cells: the next of 1, 2 and 5 times a power of ten. */
export function roundSize(least: number): number {
  if (!(least > 0.01)) return 1;
  const power = 10 ** Math.floor(Math.log10(least));
  return Number((power * ([1, 2, 5].find((times) => times * power >= least) ?? 10)).toPrecision(1));
}

/** Seconds and metres that give about as many bins over these extents as a chart can show. */
export function usualBins(extents: readonly Record<'first' | 'last' | 'minDepth' | 'maxDepth', number>[]): {
  timeBin: number;
  depthBin: number;
} {
  const span = (values: number[]): number =>
    values.reduce((a, b) => Math.max(a, b), -Infinity) - values.reduce((a, b) => Math.min(a, b), Infinity);
  return {
    timeBin: roundSize(Math.max(1, span(extents.flatMap(({ first, last }) => [first, last])) / 200)),
    depthBin: roundSize(span(extents.flatMap(({ minDepth, maxDepth }) => [minDepth, maxDepth])) / 30),
  };
}
