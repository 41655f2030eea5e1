import { type Campaign, fieldFor } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { warningOf } from '#lib/campaign/set-aside';
import { holdingReach } from '#lib/planning/motion/guidance';
import type { LogFetch } from '#proto/events';
import { hearingOf } from './heard.js';

/** What keeps a vehicle from teaching its own strategy's map, or from holding safely. */
export function vehicleWarnings(campaign: Campaign, vehicle: CampaignVehicle, log?: LogFetch): string[] {
  const { warning } = hearingOf(campaign, vehicle, fieldFor(campaign, vehicle.strategy).name, log);
  const reach = holdingReach(vehicle.hull, vehicle.current).toFixed(0);
  const narrow = `${vehicle.name} needs ${reach} m all round to hold station, and the area is nowhere that wide, so it may drift out while it holds.`;
  return [...(warning ? [warning] : []), ...(vehicle.isCramped ? [narrow] : [])];
}

/** All that whoever sets a campaign up should know. */
export function campaignWarnings(campaign: Campaign): string[] {
  return [
    ...(campaign.setAside ?? []).map(warningOf),
    ...campaign.files.warnings,
    ...campaign.vehicles.flatMap((vehicle) => vehicleWarnings(campaign, vehicle)),
  ];
}
