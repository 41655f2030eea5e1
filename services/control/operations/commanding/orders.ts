import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { BareOrder } from '#lib/fleet/commanding/spell-order';
import { strictObject } from '#lib/core/schema/strict-object';
import { depth, latitude, longitude, name, text } from '#lib/core/schema/values';

const MAX_WAYPOINTS = 200;

const waypoint = { lat: latitude, lon: longitude, depth: depth.default(0) };
export const waypointList = z.array(strictObject(waypoint)).min(1).max(MAX_WAYPOINTS);
const common = {
  vehicle: name,
  reason: text(500).optional(),
  expiresIn: z.number().min(10).max(86_400).optional().describe('Seconds within which it must start'),
};

export const orderSchema = z.discriminatedUnion('type', [
  strictObject({ type: z.literal('goto'), ...common, ...waypoint }),
  strictObject({
    type: z.literal('path'),
    ...common,
    waypoints: waypointList,
  }),
  strictObject({ type: z.enum(['hold', 'surface', 'home', 'stop', 'abort']), ...common }),
]);
export type Order = z.output<typeof orderSchema>;

export function bareOrder(order: Order): BareOrder {
  const waypoints =
    order.type === 'path'
      ? order.waypoints
      : order.type === 'goto'
        ? [{ lat: order.lat, lon: order.lon, depth: order.depth }]
        : [];
  return { id: randomBytes(4).toString('hex'), type: order.type, waypoints, reason: order.reason ?? '' };
}
