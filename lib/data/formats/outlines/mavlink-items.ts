import { LocalFrame } from '#lib/core/geo/local-frame';
import { type GeoPosition, type LatLon, moved, towards } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Contents, Polygon } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { summarizePlaces, Tally } from '../summary.js';

/** One item of a MAVLink mission. Its last three parameters are the latitude, the longitude and the altitude. */
export interface MissionItem {
  command: number;
  frame: number;
  params: number[];
}

export interface Plan {
  items: MissionItem[];
  /** Fences to stay inside, or else the areas that are surveyed. */
  areas: LatLon[][];
  keepOuts: LatLon[][];
}

/** MAV_CMD_NAV_: a waypoint, the three loiters, land, take-off, loiter to an altitude, and a spline's waypoint. */
const TO_A_POINT = [16, 17, 18, 19, 21, 22, 31, 82];
const [RETURN_TO_LAUNCH, JUMP] = [20, 177];
/** MAV_FRAME_: global, and above home, each also as integers. Then the two above the terrain. */
const [FROM_SURFACE, FROM_TERRAIN] = [
  [0, 3, 5, 6],
  [10, 11],
];
const CIRCLE_SIDES = 36;

/** Within the circle for a fence to stay inside, and around it for one to stay out of. */
export function circleOutline(centre: LatLon, radius: number, isInclusion: boolean): LatLon[] {
  const frame = new LocalFrame(centre);
  const reach = isInclusion ? radius : radius / Math.cos(Math.PI / CIRCLE_SIDES);
  return Array.from({ length: CIRCLE_SIDES }, (_, k) =>
    frame.toLatLon(moved({ east: 0, north: 0 }, towards((360 * k) / CIRCLE_SIDES), reach)),
  );
}

export function planContents(
  format: string,
  { items, areas, keepOuts }: Plan,
  { name, warnings, leftOut }: ReadContext,
): Contents {
  const waypoints = items.flatMap(({ command, frame, params }): GeoPosition[] => {
    const [lat, lon, altitude] = params.slice(4);
    if (command === JUMP)
      warnings.add('Its jumps (DO_JUMP) are not followed, so each waypoint is visited once.');
    else if (command === RETURN_TO_LAUNCH) warnings.add('Its return to launch is not part of the path.');
    else if (!TO_A_POINT.includes(command)) leftOut.set(`command ${command}`, 'it goes to no point');
    // Zeros mean where the vehicle is.
    if (!TO_A_POINT.includes(command) || (!lat && !lon)) return [];
    if (![...FROM_SURFACE, ...FROM_TERRAIN].includes(frame))
      throw new InputError(
        `${name} has a waypoint in frame ${frame}, which is not in degrees. Save it with global positions.`,
      );
    if (altitude > 0 || FROM_TERRAIN.includes(frame))
      warnings.add('Waypoints that are given by a height are put at the surface.');
    return [{ lat, lon, depth: FROM_SURFACE.includes(frame) ? Math.max(0, -altitude || 0) : 0 }];
  });
  const outlines = [...areas, ...keepOuts].flat();
  const stray = [...waypoints, ...outlines].find(
    ({ lat, lon }) => !(Math.abs(lat) <= 90 && Math.abs(lon) <= 180),
  );
  if (stray)
    throw new InputError(
      `${name} has the point ${stray.lat}, ${stray.lon}. Give WGS84 degrees with the latitude first.`,
    );
  if (waypoints.length + outlines.length === 0)
    throw new InputError(`${name} has no waypoint and no fence. Add one, and save it again.`);
  const polygons = areas.map((outer): Polygon => ({ outer, holes: keepOuts }));
  return {
    format,
    polygons: () => polygons,
    keepOuts: keepOuts.length > 0 ? keepOuts : undefined,
    paths: waypoints.length > 0 ? [{ name: 'mission', waypoints: () => waypoints }] : [],
    summary() {
      const depth = new Tally()
        .addAll(waypoints.map((point) => point.depth))
        .summary({ name: 'depth', unit: 'm', source: 'altitude' });
      const path = waypoints.length > 0 ? [...summarizePlaces(waypoints), depth] : [];
      if (outlines.length === 0) return { variables: path, plans: ['mission'] };
      const ofPath = path.map((variable) => ({ ...variable, name: `waypoint ${variable.name}` }));
      return {
        variables: [...summarizePlaces(outlines), ...ofPath],
        plans: path.length > 0 ? ['mission'] : [],
      };
    },
  };
}
