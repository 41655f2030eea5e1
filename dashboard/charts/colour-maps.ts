import { interpolateRdBu } from 'd3-scale-chromatic';
import { type ColourMap, namedColours, SHADES } from '#lib/results/figures/colours';

export interface ColourScale {
  colours: ColourMap;
  range: [number, number];
}

export const SCORE = namedColours('cdom');
/** Diverging, and palest at one half. */
export const PROBABILITY = Array.from({ length: SHADES }, (_, k) =>
  (interpolateRdBu(0.12 + (0.76 * k) / (SHADES - 1)).match(/\d+/g) ?? []).map(Number),
);

export function shadeOf({ range: [low, high] }: ColourScale, value: number): number {
  return Math.max(0, Math.min(SHADES - 1, Math.floor((SHADES * (value - low)) / (high - low || 1))));
}

/** A grid of values, row by row, in colour. NaN is left clear. */
export function toImage(grid: Float32Array, width: number, scale: ColourScale): ImageData {
  const image = new ImageData(width, grid.length / width);
  grid.forEach((value, at) => {
    if (Number.isNaN(value)) return;
    const colour = scale.colours[shadeOf(scale, value)];
    for (let k = 0; k < 4; k++) image.data[4 * at + k] = k < 3 ? colour[k] : 255;
  });
  return image;
}
