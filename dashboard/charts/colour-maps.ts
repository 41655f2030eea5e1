import colormap from 'colormap';
import { interpolateRdBu } from 'd3-scale-chromatic';
import { entryOf } from '#lib/core/maps';
import { QUANTITIES, quantityNamed } from '#lib/data/quantities';

export const SHADES = 128;

/** Red, green and blue, from the lowest value to the highest. */
export type ColourMap = number[][];

export interface ColourScale {
  colours: ColourMap;
  range: [number, number];
}

const named = (name: string): ColourMap => colormap({ colormap: name, nshades: SHADES, format: 'rgba' });

const OTHER = named('viridis');

export const UNCERTAINTY = named('density').reverse();
export const SCORE = named('cdom');
/** Diverging, and palest at one half. */
export const PROBABILITY = Array.from({ length: SHADES }, (_, k) =>
  (interpolateRdBu(0.12 + (0.76 * k) / (SHADES - 1)).match(/\d+/g) ?? []).map(Number),
);

/** Each map of the quantities, made once. */
const made = new Map<object, ColourMap>();

export function coloursFor(field: string): ColourMap {
  const colours =
    quantityNamed(field)?.colours ??
    QUANTITIES.find((quantity) => quantity.colours?.like?.test(field))?.colours;
  if (!colours) return OTHER;
  return entryOf(made, colours, () =>
    colours.isReversed ? named(colours.map).reverse() : named(colours.map),
  );
}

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

export function cssColour([red, green, blue]: number[]): string {
  return `rgb(${red},${green},${blue})`;
}

/** For vehicles and series. They stand out on every colour map, and are told apart by label too. */
const CATEGORIES = ['#ff7a29', '#f261c4', '#35c5f0', '#f5c518', '#a78bfa', '#ff5d5d', '#5fd38d', '#d9a679'];

export function categoryColour(index: number): string {
  return CATEGORIES[index % CATEGORIES.length];
}
