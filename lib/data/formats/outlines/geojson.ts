import { z } from 'zod';
import { InputError, messageOf } from '#lib/core/input-error';
import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { valuesSheet } from '../table/values-sheet.js';
import { Shapes } from './shapes.js';

const line = z.array(z.array(z.number()).min(2));
const rings = z.array(line);
const member = z.looseObject({
  type: z.string(),
  features: z.array(z.unknown()).default([]),
  geometries: z.array(z.unknown()).default([]),
  properties: z.looseObject({ name: z.unknown().optional() }).nullish(),
  crs: z.looseObject({ properties: z.looseObject({ name: z.string() }) }).nullish(),
});

export async function readGeojson(text: string, context: ReadContext): Promise<Contents> {
  const { name: file, options } = context;
  const check = <Output>(schema: z.ZodType<Output>, value: unknown, place: string): Output => {
    const { data, error } = schema.safeParse(value);
    if (!error) return data;
    const [{ path, message }] = error.issues;
    throw new InputError(
      `${file} is not valid GeoJSON at ${[place, ...path.map(String)].join('.')} (${message}). Export it again.`,
    );
  };
  const root = parseJson(file, text);
  // Older GeoJSON, which GIS programs still write, may be projected.
  const crs = options.crs ?? check(member, root, '$').crs?.properties.name;
  const projection = crs
    ? await (await import('../raster/projection.js')).openProjection(file, crs)
    : undefined;
  const place = (points: number[][]): number[][] =>
    points.map(([x, y, ...rest]) => {
      const { lat, lon } = projection?.toLatLon(x, y) ?? { lat: y, lon: x };
      return [lon, lat, ...rest];
    });

  const shapes = new Shapes(file);
  const points: Record<string, unknown>[] = [];
  const visit = (value: unknown, at: string, owner?: Record<string, unknown> | null): void => {
    const { type, features, geometries, geometry, properties, coordinates } = check(member, value, at);
    features.forEach((feature, k) => visit(feature, `${at}.features.${k}`));
    geometries.forEach((part, k) => visit(part, `${at}.geometries.${k}`, owner));
    if (geometry) visit(geometry, `${at}.geometry`, properties);
    const label = typeof owner?.name === 'string' ? owner.name : undefined;
    if (type === 'Point' && owner) {
      const [[lon, lat]] = place(check(line, [coordinates], at));
      points.push({ ...owner, lat, lon });
    }
    const parts = type.startsWith('Multi') ? coordinates : [coordinates];
    if (type.endsWith('Polygon'))
      for (const part of check(z.array(rings), parts, at)) shapes.addPolygon(part.map(place));
    if (type.endsWith('LineString'))
      for (const part of check(rings, parts, at)) shapes.addLine(label, place(part));
  };
  visit(root, '$');
  if (points.length === 0 || !shapes.isEmpty) return shapes.contents('geojson');
  const headings = [...new Set(points.flatMap((point) => Object.keys(point)))];
  const table = points.map((point) => headings.map((key) => (Object.hasOwn(point, key) ? point[key] : null)));
  return { format: 'geojson', records: valuesSheet(context, headings, table) };
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${file} is not valid JSON (${messageOf(error)}). Correct it, or export it again.`);
  }
}
