import { contours } from 'd3-contour';

/** Column and row, whole at a cell's centre. */
type Ring = number[][];

/** Leaves room, under an area's limit of 10,000, for keep-outs. */
const MAX_POINTS = 6000;
const MAX_CELLS = 4_000_000;

/**
 * The outline of each connected part of a mask, followed by its holes. A large or ragged mask is traced in
 * blocks that count only if all their cells do, so that an outline errs inwards.
 */
export function traceMask(
  columns: number,
  rows: number,
  isSet: (column: number, row: number) => boolean,
): Ring[][] {
  for (let block = Math.ceil(Math.sqrt((columns * rows) / MAX_CELLS)); ; block = Math.ceil(block * 1.4)) {
    const [width, height] = [columns, rows].map((count) => Math.floor(count / block));
    const mask = new Array<number>(width * height).fill(1);
    for (let j = 0; j < height * block; j++) {
      for (let i = 0; i < width * block; i++)
        if (!isSet(i, j)) mask[Math.floor(j / block) * width + Math.floor(i / block)] = 0;
    }
    // Tracing takes time in the square of the number of rings, so speckle is coarsened unseen.
    const edges = mask.reduce((sum, value, k) => sum + Number(value !== mask[k + 1]), 0);
    if (edges > 10 * MAX_POINTS) continue;
    const { coordinates } = contours().size([width, height]).smooth(false).contour(mask, 0.5);
    const parts = coordinates.map((rings) =>
      rings.map((ring) => corners(ring).map((point) => point.map((at) => at * block - 0.5))),
    );
    if (parts.every((rings) => rings.flat().length <= MAX_POINTS)) return parts;
  }
}

function corners(closed: Ring): Ring {
  const ring = closed.slice(1);
  return ring.filter(([x, y], k) => {
    const [before, after] = [closed[k], ring[(k + 1) % ring.length]];
    return (x - before[0]) * (after[1] - y) !== (y - before[1]) * (after[0] - x);
  });
}
