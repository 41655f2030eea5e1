import type { Campaign } from '#lib/campaign/campaign';
import { Conflict } from '#lib/core/refusals';
import { pathCost } from '#lib/planning/budget';
import { checkCommand, type Standing, vehicleOf } from './check-command.js';
import { spellOrder } from './spell-order.js';

/** The metres of the route that `home` would take now, or why it would be refused. Traffic passes, and is left out. */
export function wayHome(campaign: Campaign, given: Standing): number | string {
  const { frame } = campaign;
  const standing = { ...given, traffic: [] };
  if (!standing.fix) return 'It has not reported a position, so no route can be checked.';
  try {
    const home = spellOrder(campaign, standing, { id: '', type: 'home', waypoints: [], reason: '' });
    const path = home.waypoints.map((waypoint) => frame.toPoint(waypoint));
    const fault = path.length > 0 ? checkCommand(campaign, standing, home) : undefined;
    return fault
      ? `Its route home would be refused. ${fault}`
      : pathCost(vehicleOf(campaign, standing), frame.toPoint(standing.fix), path);
  } catch (error) {
    if (error instanceof Conflict) return error.message;
    throw error;
  }
}
