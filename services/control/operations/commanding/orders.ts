import { z } from 'zod';
import type { Campaign } from '#lib/campaign/campaign';
import type { FleetMember } from '#lib/fleet/fleet';
import { stationNear } from '#lib/planning/motion/station';
import { headForDepth } from '#lib/planning/vehicle';
import { strictObject } from '#lib/core/schema/strict-object';
import { depth, latitude, longitude, name, text } from '#lib/core/schema/values';
import type { Command, Waypoint } from '#proto/events';
import { Conflict } from '#lib/core/refusals';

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

/** Spells an operator's order out as a command. */
export function commandFor(id: string, order: Order, campaign: Campaign, member: FleetMember): Command {
  const waypoints = waypointsOf(order, campaign, member);
  return {
    id,
    type: order.type,
    waypoints,
    speed: member.vehicle.speed,
    reason: order.reason ?? '',
    decision: undefined,
    stayDown: false,
  };
}

function waypointsOf(order: Order, campaign: Campaign, { vehicle, state: { fix } }: FleetMember): Waypoint[] {
  if (order.type === 'path') return order.waypoints;
  if (order.type === 'goto') return [{ lat: order.lat, lon: order.lon, depth: order.depth }];
  if (!fix || (order.type !== 'home' && order.type !== 'hold')) return [];

  const { frame } = campaign;
  const chart = campaign.chart.suitedTo(vehicle);
  const from = frame.toPosition(fix);
  if (order.type === 'hold') {
    if (!chart.water.hazardAt(from)) return [{ lat: fix.lat, lon: fix.lon, depth: 0 }];
    const { at } = stationNear(chart, vehicle, from);
    const safe = chart.water.hazardAt(at) ? (chart.nearestWaypoints(from, 1).at(0) ?? at) : at;
    return [frame.toGeoPosition({ ...safe, depth: 0 })];
  }
  const entry = chart.water.hazardAt(from) ? chart.nearestWaypoints(from, 1) : [];
  const route = chart.router.route(entry.at(0) ?? from, vehicle.end ?? vehicle.start);
  if (!route) throw new Conflict(`No safe route leads home from where ${vehicle.name} is.`);
  return headForDepth(vehicle, from, [...entry, ...route], 0).map((position) =>
    frame.toGeoPosition(position),
  );
}
