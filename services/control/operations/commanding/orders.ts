import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { BareOrder } from '#lib/fleet/commanding/spell-order';
import { MAX_WAYPOINTS } from '#lib/fleet/commanding/tasks';
import { strictObject } from '#lib/core/schema/strict-object';
import { bearing, depth, latitude, latLon, longitude, metres, name, text } from '#lib/core/schema/values';

const waypoint = { lat: latitude, lon: longitude, depth: depth.default(0) };
export const waypointList = z.array(strictObject(waypoint)).min(1).max(MAX_WAYPOINTS);
const common = {
  vehicle: name,
  reason: text(500).optional(),
  expiresIn: z.number().min(10).max(86_400).optional().describe('Seconds within which it must start'),
};

const task = { ...common, depth: depth.optional().describe("Default: through all of the campaign's layers") };

export const orderSchema = z.discriminatedUnion('type', [
  strictObject({ type: z.literal('goto'), ...common, ...waypoint }),
  strictObject({
    type: z.literal('path'),
    ...common,
    waypoints: waypointList,
  }),
  strictObject({ type: z.enum(['hold', 'surface', 'home', 'stop', 'abort']), ...common }),
  strictObject({
    type: z.literal('survey'),
    ...task,
    polygon: z.array(latLon).min(3).max(MAX_WAYPOINTS),
    spacing: metres.optional().describe('Between lanes. Default: a fifth of its width'),
    bearing: bearing.optional().describe('Of the lanes. Default: that of its longest side'),
  }),
  strictObject({ type: z.literal('transect'), ...task, line: z.array(latLon).min(2).max(MAX_WAYPOINTS) }),
  strictObject({ type: z.literal('profile'), ...task, lat: latitude, lon: longitude }),
]);
export type Order = z.output<typeof orderSchema>;

export function bareOrder(order: Order): BareOrder {
  const id = randomBytes(4).toString('hex');
  if (order.type === 'survey' || order.type === 'transect' || order.type === 'profile')
    return { id, type: 'path', waypoints: [], task: order, reason: order.reason ?? `A ${order.type}.` };
  const waypoints =
    order.type === 'path'
      ? order.waypoints
      : order.type === 'goto'
        ? [{ lat: order.lat, lon: order.lon, depth: order.depth }]
        : [];
  return { id, type: order.type, waypoints, reason: order.reason ?? '' };
}
