import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Event } from '#proto/events';
import { VehicleState } from './vehicle-state.js';

export interface FleetMember {
  vehicle: CampaignVehicle;
  state: VehicleState;
}

/** A campaign's vehicles as of one journal position. */
export class Fleet<Settings extends Campaign = Campaign> {
  seq = 0;
  readonly members: ReadonlyMap<string, FleetMember>;

  constructor(readonly campaign: Settings) {
    this.members = new Map(
      campaign.vehicles.map((vehicle) => [
        vehicle.name,
        { vehicle, state: new VehicleState(vehicle.name, vehicle.control) },
      ]),
    );
  }

  apply(event: Event): void {
    this.seq = event.seq;
    this.members.get(event.vehicle)?.state.apply(event);
  }
}
