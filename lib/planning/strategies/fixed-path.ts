import { z } from 'zod';
import { distance } from '#lib/core/geo/point';
import { fileKeys } from '#lib/core/schema/file-keys';
import { strictObject } from '#lib/core/schema/strict-object';
import { depth, latitude, longitude, text } from '#lib/core/schema/values';
import { canAfford } from '../budget.js';
import { commonOptions } from '../choose.js';
import type { Mission, Strategy } from '../strategy.js';
import { headForDepth } from '../vehicle.js';

export const MAX_WAYPOINTS = 10_000;

export const fixedPathOptions = strictObject({
  name: z.literal('fixed-path'),
  field: commonOptions.field,
  coordinate: commonOptions.coordinate,
  waypoints: z.union(
    [
      z
        .array(strictObject({ lat: latitude, lon: longitude, depth: depth.default(0) }))
        .min(1)
        .max(MAX_WAYPOINTS),
      strictObject({
        ...fileKeys,
        plan: text(200).optional().describe('Of a mission, or a line of a map, that has several'),
      }),
    ],
    { error: 'must be a list of { lat, lon, depth }, or { file: NAME, plan: NAME }.' },
  ),
});

/** Visits the given waypoints in order, around keep-outs and within the vehicle's depth and pitch limits. */
export function fixedPath({ waypoints }: z.output<typeof fixedPathOptions>, mission: Mission): Strategy {
  const { chart, vehicle } = mission;
  const { frame } = chart;
  if (!frame || !Array.isArray(waypoints))
    throw new Error('A fixed path needs its campaign to have been opened.');
  const targets = waypoints.map((waypoint) => frame.toPosition(waypoint));

  return (situation) => {
    const { position } = situation;
    const next = targets.findIndex(
      (target, k) => k >= situation.progress && distance(position, target) > 0.5,
    );
    const route = next < 0 ? undefined : situation.chart.router.route(position, targets[next]);
    if (!route || !canAfford(mission, situation, route)) return Promise.resolve(undefined);
    const level = Math.min(targets[next].depth, vehicle.maxDepth);
    return Promise.resolve({ waypoints: headForDepth(vehicle, position, route, level), progress: next + 1 });
  };
}
