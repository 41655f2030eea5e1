import { cross, inner, type Point, towards, vectorTo } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';
import type { Surface } from './place.js';

export interface PlumeShape {
  bearing: number;
  length: number;
  width: number;
  thickness: number;
  /** How far the axis swings to either side. */
  meander: number;
  source: number;
  ambient: number;
}

/**
 * An analytic river plume: ambient + (source − ambient) · 2^−((x/length)² + (2y/width)² + (depth/thickness)²),
 * with x along the bearing from the mouth and y across the axis. Behind the mouth it fades as it does sideways.
 */
export function plume(mouth: Point, shape: PlumeShape): Surface {
  const { length, width, thickness, meander, source, ambient } = shape;
  const axis = towards(shape.bearing);
  return (position) => {
    const offset = vectorTo(mouth, position);
    const x = inner(offset, axis);
    const y = cross(offset, axis) - meander * Math.sin((2 * Math.PI * x) / length);
    const spread =
      (x / (x < 0 ? width / 2 : length)) ** 2 + ((2 * y) / width) ** 2 + (position.depth / thickness) ** 2;
    return lerp(ambient, source, 2 ** -spread);
  };
}
