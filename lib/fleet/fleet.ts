import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Event, Ship } from '#proto/events';
import { VehicleState } from './vehicle-state.js';

const MAX_SHIPS = 2000;

export interface FleetMember {
  vehicle: CampaignVehicle;
  state: VehicleState;
}

/** A campaign's vehicles as of one journal position. */
export class Fleet<Settings extends Campaign = Campaign> {
  seq = 0;
  /** By MMSI, the least recently heard first. */
  readonly ships = new Map<number, Ship>();
  readonly members: ReadonlyMap<string, FleetMember>;

  /** `isOnboard` is set in an agent's own copy. */
  constructor(
    readonly campaign: Settings,
    readonly isOnboard = false,
  ) {
    this.members = new Map(
      campaign.vehicles.map((vehicle) => [
        vehicle.name,
        {
          vehicle,
          state: new VehicleState(vehicle.name, vehicle.control, vehicle, campaign.simulated),
        },
      ]),
    );
  }

  apply(event: Event): void {
    this.seq = event.seq;
    this.members.get(event.vehicle)?.state.apply(event);
    if (event.body?.$case === 'traffic') this.sight(event.body.traffic.ships);
  }

  sight(ships: readonly Ship[]): void {
    for (const ship of ships) {
      if (ship.time < (this.ships.get(ship.mmsi)?.time ?? 0)) continue;
      this.ships.delete(ship.mmsi);
      this.ships.set(ship.mmsi, ship);
    }
    for (const mmsi of this.ships.keys()) if (this.ships.size > MAX_SHIPS) this.ships.delete(mmsi);
  }
}

/** Under auto a vehicle's onboard agent steers, if it has one, and the shore's planner keeps out. */
export function leavesSteeringToAgent({ vehicle, state }: FleetMember): boolean {
  return state.control === 'auto' && vehicle.links.some(({ can }) => can.hasAgent);
}
