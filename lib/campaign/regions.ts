// Regions of interest: the water that matters more, or less, than the rest.
import { z } from 'zod';
import type { LatLon } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import { refuse } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { depth, name, text } from '#lib/core/schema/values';
import { area } from './area-schema.js';
import type { CampaignFiles } from './campaign-files.js';
import type { Area } from './resolve-area.js';
import { resolveBoundary } from './resolve-polygons.js';

export const regions = z
  .array(
    strictObject({
      name: text(100).optional().describe('Default: its place in the list'),
      boundary: area.shape.boundary.optional().describe('Default: the whole area'),
      depth: strictObject({ min: depth.optional(), max: depth.optional() })
        .optional()
        .describe('Default: every layer'),
      fields: z.array(name).min(1).optional().describe('Default: all'),
      weight: z.number().min(0).max(1e6).default(10).describe('Water in no region has 1'),
    }),
  )
  .max(100)
  .describe('Where two overlap, the later one holds');

export interface Region {
  name: string;
  weight: number;
  boundary: LatLon[] | undefined;
  depth: { min?: number; max?: number } | undefined;
  fields: string[] | undefined;
  /** 1 at each node that it holds. */
  holds: Uint8Array;
}

export function resolveRegions(
  given: z.output<typeof regions>,
  { frame, chart: { lattice } }: Area,
  files: CampaignFiles,
): Region[] {
  return given.map(({ name: title, boundary, depth: span, fields, weight }, k) => {
    const { columns, shape } = lattice;
    const polygon = boundary && resolveBoundary(boundary, ['regions', k, 'boundary'], files);
    const rings =
      polygon && [polygon.outer, ...polygon.holes].map((ring) => ring.map((at) => frame.toPoint(at)));
    const water = rings && new SafeWater(rings[0], rings.slice(1));
    const isInside = columns.map((column) => !water?.hazardAt(column));
    const isBetween = shape.depths.map(
      (layer) => layer >= (span?.min ?? 0) && layer <= (span?.max ?? Infinity),
    );
    if (!isInside.includes(true))
      refuse(
        ['regions', k, 'boundary'],
        `holds no node of the map. Draw it inside the area, and wider than the spacing of ${Math.round(shape.spacing)} m.`,
      );
    if (!isBetween.includes(true))
      refuse(
        ['regions', k, 'depth'],
        `holds no layer. Take in one of area.depths: ${shape.depths.join(', ')}.`,
      );
    const holds = new Uint8Array(columns.length * shape.depths.length).map((_, node) =>
      Number(isInside[node % columns.length] && isBetween[Math.floor(node / columns.length)]),
    );
    return { name: title ?? `Region ${k + 1}`, weight, boundary: polygon?.outer, depth: span, fields, holds };
  });
}

export function regionsOf(all: readonly Region[], field: string): Region[] {
  return all.filter(({ fields }) => fields?.includes(field) ?? true);
}

/** Of each node of a field's map. Undefined where it has no regions. */
export function weightsOf(all: readonly Region[], field: string): Float64Array | undefined {
  const own = regionsOf(all, field);
  if (own.length === 0) return undefined;
  const weights = Float64Array.from(
    own[0].holds,
    (_, node) => own.findLast(({ holds }) => holds[node])?.weight ?? 1,
  );
  if (weights.some((weight) => weight > 0)) return weights;
  return refuse(
    ['regions'],
    `give every node of ${field} a weight of 0. After those, add a region that matters.`,
  );
}
