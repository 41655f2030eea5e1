import type { Polygon } from '#lib/data/formats/data-file';
import { nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';

/** Z is a depth, and M a time in Unix seconds. */
export type Vertex = LatLon & { depth?: number; time?: number };

const MAX_VERTICES = 2000;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** How deeply each kind nests its vertices, and an example for messages. */
const KINDS = {
  POINT: [1, 'POINT(10.41 63.45)'],
  MULTIPOINT: [1, ''],
  LINESTRING: [1, 'LINESTRING(10.40 63.45, 10.42 63.46)'],
  POLYGON: [2, 'POLYGON((10.40 63.45, 10.42 63.45, 10.42 63.46, 10.40 63.45))'],
  MULTIPOLYGON: [3, ''],
} as const;

/** The polygons, rings and vertices of well-known text of one kind, or of its MULTI form. */
function parse(text: string, kind: 'POINT' | 'LINESTRING' | 'POLYGON'): Vertex[][][] {
  const malformed = new InputError(`must be well-known text, longitude first, such as ${KINDS[kind][1]}.`);
  const match = /^(MULTIPOINT|MULTIPOLYGON|POINT|LINESTRING|POLYGON) ?(Z?M?) ?(\(.*\))$/.exec(
    text.trim().toUpperCase().replace(/\s+/g, ' '),
  );
  if (!match?.[1].endsWith(kind)) throw malformed;
  const [, name, tag] = match;
  const compact = match[3].replace(/ ?([(),]) ?/g, '$1');
  const body = name === 'MULTIPOINT' ? compact.replace(/\(([^(),]+)\)(?=.)/g, '$1') : compact;
  const [nesting] = KINDS[name as keyof typeof KINDS];
  if (!body.startsWith('('.repeat(nesting)) || !body.endsWith(')'.repeat(nesting))) throw malformed;
  const count = body.split(',').length;
  if (count > MAX_VERTICES) throw new InputError(`has ${count} points, and the limit is ${MAX_VERTICES}.`);

  const toVertex = (cells: string): Vertex => {
    const parts = cells.split(' ');
    const axes = tag || (parts.length === 3 ? 'Z' : '');
    if (parts.length !== 2 + axes.length || !parts.every((part) => NUMBER.test(part))) throw malformed;
    const [lon, lat, ...rest] = parts.map(Number);
    const [depth, time] = ['Z', 'M'].map((axis): number | undefined => rest[axes.indexOf(axis)]);
    if (Math.abs(lat) > 90 || Math.abs(lon - 90) > 270 || Math.abs(depth ?? 0) > 11_000)
      throw new InputError(
        `${cells} is not on the Earth. Give longitude, latitude and depth, in that order.`,
      );
    if (Math.abs(time ?? 0) > 1e10) throw new InputError(`${cells}: give M in Unix seconds.`);
    return { lat, lon, depth, time };
  };
  const parts = body
    .slice(nesting, -nesting)
    .split(')),((')
    .map((part) => part.split('),(').map((ring) => ring.split(',').map(toVertex)));
  if ((nesting < 3 && parts.length > 1) || (nesting < 2 && parts[0].length > 1)) throw malformed;
  if (name === 'POINT' && count > 1) throw malformed;
  return parts;
}

export function parsePoints(text: string): Vertex[] {
  return parse(text, 'POINT')[0][0];
}

export function parseLine(text: string): Vertex[] {
  const line = parse(text, 'LINESTRING')[0][0];
  if (line.length < 2) throw new InputError('needs at least 2 points.');
  return line;
}

/** Longitudes run on past 180°, so that a polygon across that line stays in one piece. */
export function parsePolygons(text: string): Polygon[] {
  return parse(text, 'POLYGON').map((rings) => {
    if (rings.some((ring) => ring.length < 3)) throw new InputError('needs at least 3 points in each ring.');
    const [{ lon: start }] = rings[0];
    // A side of a whole turn is drawn by one who means the whole Earth.
    const isGlobal = rings[0].some(({ lon }) => Math.abs(lon - start) >= 360);
    const [outer, ...holes] = rings.map((ring) =>
      ring.map(({ lat, lon }) => ({ lat, lon: isGlobal ? lon : nearLongitude(lon, start) })),
    );
    return { outer, holes };
  });
}
