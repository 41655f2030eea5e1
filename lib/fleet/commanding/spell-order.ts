import type { Campaign } from '#lib/campaign/campaign';
import { Conflict } from '#lib/core/refusals';
import { stationNear } from '#lib/planning/motion/station';
import { headForDepth } from '#lib/planning/vehicle';
import type { Command, Waypoint } from '#proto/events';
import { type Standing, vehicleOf } from './check-command.js';
import { pathOfTask, type Task } from './tasks.js';

/** What an operator asks for. `home`, `hold` and a task have yet to be given waypoints. */
export type BareOrder = Pick<Command, 'id' | 'type' | 'waypoints' | 'reason'> & { task?: Task };

export function spellOrder(campaign: Campaign, standing: Standing, order: BareOrder): Command {
  const { speed } = vehicleOf(campaign, standing);
  const { id, type, reason, task } = order;
  const isBare = type === 'home' || type === 'hold' || task !== undefined;
  const waypoints = isBare ? waypointsOf(order, campaign, standing) : order.waypoints;
  return { id, type, reason, waypoints, speed, decision: undefined, stayDown: false };
}

function waypointsOf(order: BareOrder, campaign: Campaign, standing: Standing): Waypoint[] {
  const { fix } = standing;
  if (!fix) return [];
  const vehicle = vehicleOf(campaign, standing);
  const { frame } = campaign;
  const chart = campaign.chart.suitedTo(vehicle);
  const from = frame.toPosition(fix);
  if (order.task)
    return pathOfTask(campaign, vehicle, from, order.task).map((position) => frame.toGeoPosition(position));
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
