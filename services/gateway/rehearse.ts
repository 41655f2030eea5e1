import type { VehicleLink } from '#lib/campaign/link-spec';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Carrier, SatelliteMessage } from '#lib/links/link';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Closable } from '#runtime/service/teardown';

/** How a simulated vehicle reaches the gateway on the links where it does the calling. */
export interface Shore {
  receiveSatellite: (message: SatelliteMessage) => void;
  url: () => Promise<string | undefined>;
  token: string;
  /** Whether events are waiting to be journalled, so that a fast rehearsal had better slow down. */
  isBehind?: () => boolean;
}

/** Starts a simulated vehicle. Gives its links as the gateway should use them, and its mailbox. */
export type Rehearse = (
  campaign: DefinedCampaign,
  vehicle: CampaignVehicle,
  shore: Shore,
) => Promise<Closable & { links: VehicleLink[]; carrier: Carrier }>;
