// The colours of the control room and of the report, which must agree.
import colormap from 'colormap';
import { entryOf } from '#lib/core/maps';
import { QUANTITIES, quantityNamed } from '#lib/data/quantities';

export const SHADES = 128;

/** Red, green and blue, from the lowest value to the highest. */
export type ColourMap = number[][];

export function namedColours(name: string): ColourMap {
  return colormap({ colormap: name, nshades: SHADES, format: 'rgba' });
}

const OTHER = namedColours('viridis');
export const UNCERTAINTY = namedColours('density').reverse();

/** Each map of the quantities, made once. */
const made = new Map<object, ColourMap>();

export function coloursFor(field: string): ColourMap {
  const colours =
    quantityNamed(field)?.colours ??
    QUANTITIES.find((quantity) => quantity.colours?.like?.test(field))?.colours;
  if (!colours) return OTHER;
  return entryOf(made, colours, () =>
    colours.isReversed ? namedColours(colours.map).reverse() : namedColours(colours.map),
  );
}

export function cssColour([red, green, blue]: number[]): string {
  return `rgb(${red},${green},${blue})`;
}

/** They stand out on every colour map, and are told apart by label too. */
const VEHICLES = ['#ff7a29', '#f261c4', '#35c5f0', '#f5c518', '#a78bfa', '#ff5d5d', '#5fd38d', '#d9a679'];
const OTHERS = ['#2f7fc1', '#1f9e78', '#9c7a36', '#8f56b3', '#7d8790', '#c2413f', '#6f8f2a'];

/** A vehicle's goes by its place in the campaign. Any other's goes by its place among the `shown`. */
export function platformColour(
  name: string,
  vehicles: readonly string[],
  shown: readonly string[] = [],
): string {
  if (vehicles.includes(name)) return VEHICLES[vehicles.indexOf(name) % VEHICLES.length];
  const others = shown.filter((each) => !vehicles.includes(each));
  return OTHERS[Math.max(0, others.indexOf(name)) % OTHERS.length];
}
