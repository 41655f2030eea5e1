import type { TrailPoint } from '#lib/api/room-views';
import type { PlatformTrails } from '#lib/data/tracks/trails';
import { type ColourScale, shadeOf } from '../charts/colour-maps';
import { stretchesOf } from '../live/trails';

export interface TrailStyle {
  quantity: string;
  scale: ColourScale | undefined;
}

export interface TrailPart {
  trails: PlatformTrails;
  /** As #rrggbb. */
  colour: string;
  /** Times, both included. */
  from: number;
  to: number;
  /** The time from which ages are counted. */
  latest: number;
}

/** From the bottom up. */
const KINDS = ['gap', 'track', 'casing', 'reading', 'spot', 'dot'] as const;

export interface Stroke {
  kind: (typeof KINDS)[number];
  /** 0xRRGGBB. */
  colour: number;
  points: TrailPoint[];
  /** 1 for what is new. */
  strength: number;
}

const INK = 0x0b1722;
/** A track loses half its strength in so many seconds, in steps of a tenth, down to the least. */
const HALF_LIFE = 900;
export const FAINTEST = 0.3;

function strengthAt(age: number): number {
  if (age > 2 * HALF_LIFE) return FAINTEST;
  return Math.max(FAINTEST, Math.ceil(10 * 0.5 ** (age / HALF_LIFE)) / 10);
}

/** In the order in which they are painted. */
export function trailShapes(parts: readonly TrailPart[], { quantity, scale }: TrailStyle): Stroke[] {
  const strokes: Stroke[] = [];
  const shades = scale?.colours.map(([red, green, blue]) => (red << 16) | (green << 8) | blue) ?? [];
  for (const { trails, colour: hex, from, to, latest } of parts) {
    const colour = parseInt(hex.slice(1), 16);
    const add = (kind: Stroke['kind'], ink: number, points: readonly TrailPoint[]): void => {
      let stroke: Stroke | undefined;
      for (const point of points) {
        const strength = strengthAt(latest - point.time);
        stroke?.points.push(point);
        if (strength !== stroke?.strength)
          strokes.push((stroke = { kind, colour: ink, points: [point], strength }));
      }
    };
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
      const colours = stretch.map(({ values }) => shades[shadeOf(scale, values[quantity]) & ~3]);
      const [first, last] = [stretch.at(0), stretch.at(-1)];
      if (!first || !last) continue;
      if (Math.hypot(first.lat - last.lat, first.lon - last.lon) < 2e-5) {
        add('spot', INK, [first]);
        add('dot', colours[0], [first]);
      }
      if (stretch.length > 1) add('casing', INK, stretch);
      for (let start = 0, k = 1; k < stretch.length; k++) {
        if (colours[k] === colours[k + 1]) continue;
        add('reading', colours[k], stretch.slice(start, k + 1));
        start = k;
      }
    }
  }

  return KINDS.flatMap((kind) => strokes.filter((stroke) => stroke.kind === kind));
}
