import type { Feature, FeatureCollection, Position } from 'geojson';
import type { TrailPoint } from '#lib/api/room-views';
import { type ColourScale, cssColour, shadeOf } from '../charts/colour-maps';
import { type PlatformTrails, stretchesOf } from '../live/trails';
import { toLngLat } from '../map/geometry';

export interface TrailStyle {
  quantity: string;
  scale: ColourScale | undefined;
  /** The longitude about which others are unwrapped. */
  near: number;
}

export interface TrailPart {
  trails: PlatformTrails;
  colour: string;
  /** Times, both included. */
  from: number;
  to: number;
}

/** One feature for each kind of line and colour, since the map's cost goes by features more than by points. */
export function trailShapes(
  parts: readonly TrailPart[],
  { quantity, scale, near }: TrailStyle,
): FeatureCollection {
  const groups = new Map<string, Position[][]>();
  const add = (kind: string, colour: string, points: readonly TrailPoint[]): Position[] => {
    const [key, line] = [`${kind} ${colour}`, points.map((point): Position => toLngLat(point, near))];
    if (!groups.get(key)?.push(line)) groups.set(key, [line]);
    return line;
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
      if (Math.hypot(first.lat - last.lat, first.lon - last.lon) < 2e-5) add('spot', colours[0], [first]);
      if (stretch.length > 1) add('casing', '', stretch);
      let line: Position[] = [];
      for (let k = 1; k < stretch.length; k++) {
        if (k > 1 && colours[k] === colours[k - 1]) line.push(toLngLat(stretch[k], near));
        else line = add('reading', colours[k], [stretch[k - 1], stretch[k]]);
      }
    }
  }

  const features = Array.from(groups, ([key, lines]): Feature => {
    const [kind, colour] = key.split(' ');
    return {
      type: 'Feature',
      properties: { kind, colour },
      geometry:
        kind === 'spot'
          ? { type: 'MultiPoint', coordinates: lines.flat() }
          : { type: 'MultiLineString', coordinates: lines },
    };
  });
  return { type: 'FeatureCollection', features };
}
