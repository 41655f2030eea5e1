import type { Campaign } from '#lib/campaign/campaign';
import { Conflict } from '#lib/core/refusals';
import { stationNear } from '#lib/planning/motion/station';
import { headForDepth } from '#lib/planning/vehicle';
import type { Command, Waypoint } from '#proto/events';
import { type Standing, vehicleOf } from './check-command.js';

/** What an operator asks for. `home` and `hold` have yet to be given waypoints. */
export type BareOrder = Pick<Command, 'id' | 'type' | 'waypoints' | 'reason'>;

export function spellOrder(campaign: Campaign, standing: Standing, order: BareOrder): Command {
  const { speed } = vehicleOf(campaign, standing);
  const isBare = order.type === 'home' || order.type === 'hold';
  const waypoints = isBare ? waypointsOf(order, campaign, standing) : order.waypoints;
  return { ...order, waypoints, speed, decision: undefined, stayDown: false };
}

function waypointsOf(order: BareOrder, campaign: Campaign, standing: Standing): Waypoint[] {
  const { fix } = standing;
  if (!fix) return [];
  const vehicle = vehicleOf(campaign, standing);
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
