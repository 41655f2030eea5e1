import type { TrailPoint } from '#lib/api/room-views';
import type { PlatformTrails } from '#lib/data/tracks/trails';
import { type ColourScale, cssColour, shadeOf } from '../charts/colour-maps';
import { stretchesOf } from '../live/trails';

export interface TrailStyle {
  quantity: string;
  scale: ColourScale | undefined;
}

export interface TrailPart {
  trails: PlatformTrails;
  colour: string;
  /** Times, both included. */
  from: number;
  to: number;
}

/** From the bottom up. */
const KINDS = ['gap', 'track', 'casing', 'reading', 'spot', 'dot'] as const;

export interface Stroke {
  kind: (typeof KINDS)[number];
  colour: string;
  points: TrailPoint[];
}

const INK = '#0b1722';

/** In the order in which they are painted. */
export function trailShapes(parts: readonly TrailPart[], { quantity, scale }: TrailStyle): Stroke[] {
  const strokes: Stroke[] = [];
  const add = (kind: Stroke['kind'], colour: string, points: TrailPoint[]): TrailPoint[] => {
    strokes.push({ kind, colour, points });
    return points;
  };

  for (const { trails, colour, from, to } of parts) {
    const within = <Point extends TrailPoint>(points: Point[]): Point[] =>
      points.filter(({ time }) => time >= from && time <= to);
    const track = stretchesOf(trails.fixes.points)
      .map(within)
      .filter(({ length }) => length > 0);
    track.forEach((stretch, k) => {
      if (k > 0) add('gap', colour, [...track[k - 1].slice(-1), stretch[0]]);
      if (stretch.length > 1) add('track', colour, stretch);
    });
    if (!scale) continue;
    const measured = trails.readings.points.filter(({ values }) => Object.hasOwn(values, quantity));
    for (const stretch of stretchesOf(measured).map(within)) {
      // Every fourth shade is enough for a line.
      const colours = stretch.map(({ values }) =>
        cssColour(scale.colours[shadeOf(scale, values[quantity]) & ~3]),
      );
      const [first, last] = [stretch.at(0), stretch.at(-1)];
      if (!first || !last) continue;
      if (Math.hypot(first.lat - last.lat, first.lon - last.lon) < 2e-5) {
        add('spot', INK, [first]);
        add('dot', colours[0], [first]);
      }
      if (stretch.length > 1) add('casing', INK, stretch);
      let line: TrailPoint[] = [];
      for (let k = 1; k < stretch.length; k++) {
        if (k > 1 && colours[k] === colours[k - 1]) line.push(stretch[k]);
        else line = add('reading', colours[k], [stretch[k - 1], stretch[k]]);
      }
    }
  }

  return KINDS.flatMap((kind) => strokes.filter((stroke) => stroke.kind === kind));
}
