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
  /** The vehicle has never been heard, so it starts afresh. */
  isNew?: boolean;
  /** Whether events are waiting to be journalled, so that a fast rehearsal had better slow down. */
  isBehind?: () => boolean;
}

/** A simulated vehicle: its links as the gateway should use them, and its mailbox. */
interface Played extends Closable {
  links: VehicleLink[];
  carrier: Carrier;
  /** Goes on under new settings, which leave its links as they were. */
  retune(campaign: DefinedCampaign, vehicle: CampaignVehicle): void;
}

/** Starts a simulated vehicle. */
export type Rehearse = (campaign: DefinedCampaign, vehicle: CampaignVehicle, shore: Shore) => Promise<Played>;
