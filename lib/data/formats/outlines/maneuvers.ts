import { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type GeoPosition, moved, pointBetween, towards } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { checkLimit } from '../limits.js';
import type { ReadContext } from '../read-options.js';
import { parseDegrees } from '../table/degrees.js';
import { childText, descendants, type XmlElement } from '../xml.js';

/** These are followed as far as their point, with no time spent there. */
const TO_A_POINT =
  /^(Goto|ScheduledGoto|Launch|PopUp|StationKeeping(Extended)?|Loiter|Elevator|Drop|Sample|YoYo)$/;
const MAX_POINTS = 10_000;
const CENTRE = { east: 0, north: 0 };

/** The waypoints of a Neptus maneuver that starts at `from`. */
export function maneuverPoints(
  maneuver: XmlElement,
  from: GeoPosition | undefined,
  context: ReadContext,
): GeoPosition[] {
  const { tag } = maneuver;
  const isRows = /^Rows(Maneuver)?$/.test(tag);
  const point = descendants(maneuver, 'point').at(0);
  if (!point || !(isRows || TO_A_POINT.test(tag)))
    throw new InputError(
      `${context.name} has a ${tag} maneuver, which is not read. Replace it by Goto maneuvers.`,
    );
  const target = locate(point, context);
  const frame = new LocalFrame(target);
  const number = (name: string): number => Number(childText(maneuver, name) ?? 0);
  const times = (count: number): number[] => {
    checkLimit(context.name, count, MAX_POINTS, `legs in a ${tag}`, 'Shorten it.');
    return Array.from({ length: count }, (_, k) => k);
  };

  if (isRows) {
    const side = childText(maneuver, 'firstCurveRight') === 'false' ? -90 : 90;
    const [along, across] = [0, side].map((turn) => towards(number('bearing') + turn));
    return times(Math.floor(number('width') / number('hstep') || 0) + 1).flatMap((row) =>
      (row % 2 ? [1, 0] : [0, 1]).map((end) => {
        const corner = moved(moved(CENTRE, across, row * number('hstep')), along, end * number('length'));
        return frame.toGeoPosition({ ...corner, depth: target.depth });
      }),
    );
  }
  if (tag !== 'YoYo' || !from || !(number('amplitude') > 0)) return [target];
  const start = frame.toPoint(from);
  const [top, bottom] = [Math.max(0, target.depth - number('amplitude')), target.depth + number('amplitude')];
  const legs = Math.max(
    1,
    Math.floor((distance(start, CENTRE) * Math.tan(number('pitch'))) / (bottom - top)),
  );
  return times(legs).map((leg) =>
    frame.toGeoPosition({ ...pointBetween(start, CENTRE, (leg + 1) / legs), depth: leg % 2 ? top : bottom }),
  );
}

function locate(point: XmlElement, { name, warnings }: ReadContext): GeoPosition {
  const text = (tag: string): string | undefined =>
    descendants(point, tag).at(0)?.text.replaceAll('&apos;', "'");
  const [lat, lon] = [
    parseDegrees(text('latitude') ?? '', 'lat'),
    parseDegrees(text('longitude') ?? '', 'lon'),
  ];
  if (lat === undefined || lon === undefined)
    throw new InputError(
      `${name} has the position "${text('latitude') ?? ''}, ${text('longitude') ?? ''}", which cannot be read. Save it again in Neptus.`,
    );
  const offset = (tag: string): number => Number(text(`offset-${tag}`) ?? 0);
  const shift = { north: offset('north') - offset('south'), east: offset('east') - offset('west') };
  const units = text('zunits') ?? 'DEPTH';
  if (units !== 'DEPTH' && units !== 'NONE')
    warnings.add(`Waypoints given by ${units.toLowerCase()} are put at the surface.`);
  const depth = units === 'DEPTH' ? Math.max(0, Number(text('z') ?? text('depth') ?? 0)) : 0;
  return new LocalFrame({ lat, lon }).toGeoPosition({ ...shift, depth });
}
