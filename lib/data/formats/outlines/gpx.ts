import { InputError } from '#lib/core/input-error';
import type { Contents, Row } from '../data-file.js';
import { interpret } from '../meaning/interpret.js';
import type { Stated } from '../meaning/stated.js';
import type { FoundRow } from '../meaning/found.js';
import type { ReadContext } from '../read-options.js';
import { parseTime } from '../times.js';
import { childText, descendants, parseXml, type XmlElement } from '../xml.js';
import { Shapes } from './shapes.js';

/** Beside the standard's own, the extensions of chart plotters, whose depth is the sounder's. */
const VALUES: [tags: string[], Stated][] = [
  [['time'], { source: 'time', quantity: 'time' }],
  [['ele'], { source: 'ele', unit: 'm', quantity: null }],
  [['depth', 'Depth'], { source: 'depth', name: 'bathymetry', unit: 'm', quantity: null }],
  [['wtemp', 'Temperature'], { source: 'wtemp', quantity: 'temperature', unit: '°C' }],
];

/** Tracks and routes are paths, and areas if they are closed. Their points are rows too, so a track can place readings. */
export function readGpx(text: string, context: ReadContext): Contents {
  const root = parseXml(context.name, text);
  const lines = [
    ['trk', 'trkpt'],
    ['rte', 'rtept'],
  ].flatMap(([tag, point]) =>
    descendants(root, tag).map((line) => ({
      name: childText(line, 'name'),
      isTrack: tag === 'trk',
      points: descendants(line, point),
    })),
  );
  const marks = descendants(root, 'wpt');
  if (marks.length > 0 && lines.length > 0)
    context.leftOut.set('wpt', 'its tracks and routes are read, and not its single waypoints');
  const all = (lines.length > 0 ? lines : [{ name: 'waypoints', isTrack: false, points: marks }]).filter(
    ({ points }) => points.length > 0,
  );
  if (all.length === 0) throw new InputError(`${context.name} is GPX with no points. Export it again.`);
  const placeOf = ({ attributes: { lon, lat } }: XmlElement): number[] =>
    [lon, lat].map((degrees) => Number(degrees?.trim() ? degrees : NaN));
  const shapes = new Shapes(context.name);
  for (const { name, points } of all) shapes.addLine(name, points.map(placeOf));

  const points = all.filter(({ isTrack }) => isTrack === all[0].isTrack).flatMap((line) => line.points);
  const textIn = (point: XmlElement, tags: string[]): string | undefined =>
    tags.flatMap((tag) => descendants(point, tag)).at(0)?.text;
  const present = VALUES.filter(([tags]) => points.some((point) => textIn(point, tags)));
  const rows = function* (): Generator<Row> {
    for (const [k, point] of points.entries()) {
      const row: FoundRow = { line: k + 1, values: placeOf(point).reverse() };
      for (const [tags, { quantity }] of present) {
        const cell = textIn(point, tags) ?? '';
        const value = quantity === 'time' ? (parseTime(cell) ?? NaN) : Number(cell || NaN);
        if (cell && Number.isNaN(value)) (row.unreadable ??= new Map()).set(row.values.length, cell);
        row.values.push(value);
      }
      yield row;
    }
  };
  const layout = [{ source: 'lat' }, { source: 'lon' }, ...present.map(([, stated]) => stated)];
  return {
    ...shapes.contents('gpx'),
    summary: undefined,
    records: interpret({ layouts: [layout], rows }, context),
  };
}
