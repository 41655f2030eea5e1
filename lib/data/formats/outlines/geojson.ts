import { z } from 'zod';
import { InputError } from '#lib/core/input-error';
import { MAX_NESTING } from '#lib/core/schema/values';
import type { Contents } from '../data-file.js';
import { checkLimit } from '../limits.js';
import type { ReadContext } from '../read-options.js';
import { valuesSheet } from '../table/values-sheet.js';
import { Shapes } from './shapes.js';

const coordinate = z.preprocess(
  (value) => (typeof value === 'string' && /^[+-]?\d+(\.\d+)?$/.test(value) ? Number(value) : value),
  z.number(),
);
const line = z.array(z.array(coordinate).min(2));
const rings = z.array(line);
const member = z.looseObject({
  type: z.string(),
  features: z.array(z.unknown()).default([]),
  geometries: z.array(z.unknown()).default([]),
  properties: z.looseObject({ name: z.unknown().optional() }).nullish(),
  crs: z.looseObject({ properties: z.looseObject({ name: z.string() }) }).nullish(),
});

/** GeoJSON, or what another format has been turned into, in the coordinate system that came with it. */
export async function readFeatures(
  format: string,
  root: unknown,
  stated: string | undefined,
  context: ReadContext,
): Promise<Contents> {
  const { name: file, options } = context;
  const check = <Output>(schema: z.ZodType<Output>, value: unknown, place: string): Output => {
    const { data, error } = schema.safeParse(value);
    if (!error) return data;
    const [{ path, message }] = error.issues;
    throw new InputError(
      `${file} is not valid GeoJSON at ${[place, ...path.map(String)].join('.')} (${message}). Export it again.`,
    );
  };
  // Older GeoJSON, which GIS programs still write, may be projected.
  const crs = options.crs ?? stated ?? check(member, root, '$').crs?.properties.name;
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
    checkLimit(
      file,
      at.split('.geometr').length + at.split('.features').length - 2,
      MAX_NESTING,
      'or more levels of nesting',
      'Flatten it.',
    );
    const { type, features, geometries, geometry, properties, coordinates } = check(member, value, at);
    features.forEach((feature, k) => visit(feature, `${at}.features.${k}`));
    geometries.forEach((part, k) => visit(part, `${at}.geometries.${k}`, owner));
    if (geometry) visit(geometry, `${at}.geometry`, properties);
    const label = typeof owner?.name === 'string' ? owner.name : undefined;
    if (type === 'Point' && owner) {
      const [[lon, lat, z = 0]] = place(check(line, [coordinates], at));
      points.push({ ...(z !== 0 && !('depth' in owner) && { z }), ...owner, lat, lon });
    }
    const parts = type.startsWith('Multi') ? coordinates : [coordinates];
    if (type.endsWith('Polygon'))
      for (const part of check(z.array(rings), parts, at)) shapes.addPolygon(part.map(place));
    if (type.endsWith('LineString'))
      for (const part of check(rings, parts, at)) shapes.addLine(label, place(part));
  };
  visit(root, '$');
  if (points.length === 0 || !shapes.isEmpty) return shapes.contents(format);
  const headings = [...new Set(points.flatMap((point) => Object.keys(point)))];
  const table = points.map((point) => headings.map((key) => (Object.hasOwn(point, key) ? point[key] : null)));
  return { format, records: valuesSheet(context, headings, table) };
}
