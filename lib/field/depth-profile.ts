import { lerp } from '#lib/core/numerics/scalar';
import type { Surface } from './place.js';

export interface ProfilePoint {
  depth: number;
  value: number;
  /** Of the day, in UTC. */
  hour?: number;
}

type Knot = [at: number, value: number];

/** Linear in depth, and level beyond the ends. With hours it is linear in the time of day too, round midnight. */
export function depthProfile(points: readonly ProfilePoint[]): Surface {
  const hours = [...new Set(points.map(({ hour = 0 }) => hour % 24))].sort((a, b) => a - b);
  const profiles = hours.map((when) =>
    points
      .filter(({ hour = 0 }) => hour % 24 === when)
      .map(({ depth, value }): Knot => [depth, value])
      .sort(([a], [b]) => a - b),
  );
  return ({ depth, time = 0 }) => {
    const day = hours.map((hour, k): Knot => [hour, between(profiles[k], depth)]);
    const hour = time / 3600 - 24 * Math.floor((time / 3600 - hours[0]) / 24);
    return between([...day, [hours[0] + 24, day[0][1]]], hour);
  };
}

function between(knots: readonly Knot[], at: number): number {
  const next = knots.findIndex(([place]) => place > at);
  if (next <= 0) return knots[next === 0 ? 0 : knots.length - 1][1];
  const [[from, low], [to, high]] = [knots[next - 1], knots[next]];
  return lerp(low, high, (at - from) / (to - from));
}
