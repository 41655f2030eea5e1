import type { Position } from '#lib/core/geo/point';

/** A position, at a time in Unix seconds where that matters. */
export interface Place extends Position {
  time?: number;
}

export type Moment = Required<Place>;

export interface Reading extends Moment {
  platform: string;
  /** In the quantity's unit. */
  value: number;
}

export type Surface = (place: Place) => number;

export function atTime({ east, north, depth }: Position, time: number): Moment {
  return { east, north, depth, time };
}
