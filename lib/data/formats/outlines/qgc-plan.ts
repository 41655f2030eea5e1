import { z } from 'zod';
import type { LatLon } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { circleOutline, type MissionItem, planContents } from './mavlink-items.js';

const point = z
  .array(z.number())
  .min(2)
  .transform(([lat, lon]): LatLon => ({ lat, lon }));
const simpleItem = z.object({
  command: z.number(),
  frame: z.number(),
  params: z.array(z.number().nullable()),
  /** In the first version, the last three parameters. */
  coordinate: z.array(z.number()).default([]),
});
const complexItem = z.object({
  complexItemType: z.string(),
  polygon: z.array(point).optional(),
  TransectStyleComplexItem: z.object({ Items: z.array(simpleItem) }).optional(),
});
const inclusion = z.boolean().default(true);
const plan = z.object({
  mission: z.object({ items: z.array(z.union([simpleItem, complexItem])) }).default({ items: [] }),
  geoFence: z
    .object({
      polygon: z.array(point).default([]),
      polygons: z.array(z.object({ inclusion, polygon: z.array(point) })).default([]),
      circles: z
        .array(
          z.object({
            inclusion,
            circle: z.object({ center: point, radius: z.number().positive().max(1e6) }),
          }),
        )
        .default([]),
    })
    .prefault({}),
});

/** A QGroundControl .plan. Its fence is an area, or else its surveys' polygons are, and its mission is a path. */
export function readQgcPlan(root: unknown, context: ReadContext): Contents {
  const { data, error } = plan.safeParse(root);
  if (error) {
    const [{ path, message }] = error.issues;
    throw new InputError(
      `${context.name} is not a valid QGroundControl plan at ${path.join('.')} (${message}). Save it again.`,
    );
  }
  const { mission, geoFence } = data;
  const fences = [
    ...(geoFence.polygon.length > 0 ? [{ inclusion: true, polygon: geoFence.polygon }] : []),
    ...geoFence.polygons,
    ...geoFence.circles.map((fence) => ({
      ...fence,
      polygon: circleOutline(fence.circle.center, fence.circle.radius, fence.inclusion),
    })),
  ];
  const [inside, keepOuts] = [true, false].map((kind) =>
    fences.filter((fence) => fence.inclusion === kind).map(({ polygon }) => polygon),
  );
  const patterns = mission.items.filter((item) => 'complexItemType' in item);
  const items = mission.items
    .flatMap((item) => ('command' in item ? [item] : (item.TransectStyleComplexItem?.Items ?? [])))
    .map(({ params, coordinate, ...item }): MissionItem => ({
      ...item,
      params: [...params, ...coordinate].map((value) => value ?? NaN),
    }));
  const areas = inside.length > 0 ? inside : patterns.flatMap(({ polygon }) => (polygon ? [polygon] : []));
  const contents = planContents('qgc-plan', { items, areas, keepOuts }, context);

  const unlisted = patterns.find((pattern) => !pattern.TransectStyleComplexItem);
  if (!unlisted) return contents;
  const waypoints = (): never => {
    throw new InputError(
      `${context.name} has a ${unlisted.complexItemType} pattern, whose waypoints it does not list. Replace it by waypoints.`,
    );
  };
  context.leftOut.set(unlisted.complexItemType, 'the file does not list its waypoints');
  return { ...contents, paths: [{ name: 'mission', waypoints }] };
}
