import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Event, Ship } from '#proto/events';
import { FleetRecord } from './fleet-record.js';
import type { VehicleState } from './vehicle-state.js';

export interface FleetMember {
  vehicle: CampaignVehicle;
  state: VehicleState;
}

/** A campaign's vehicles as of one journal position: their settings, and what the journal says of each. */
export class Fleet<Settings extends Campaign = Campaign> {
  members: ReadonlyMap<string, FleetMember> = new Map();

  /** `isOnboard` is set in an agent's own copy. */
  constructor(
    public campaign: Settings,
    readonly isOnboard = false,
    readonly record = new FleetRecord(),
  ) {
    this.redefine(campaign);
  }

  get seq(): number {
    return this.record.seq;
  }

  get ships(): ReadonlyMap<number, Ship> {
    return this.record.ships;
  }

  get isFinished(): boolean {
    return this.record.finished !== undefined;
  }

  apply(event: Event): void {
    this.record.apply(event);
  }

  /** Takes up other settings. Whoever has a member keeps it, and finds the new settings in it. */
  redefine(campaign: Settings): void {
    const { record, members } = this;
    this.campaign = campaign;
    this.members = new Map(
      campaign.vehicles.map((vehicle) => {
        const state = record.stateOf(vehicle.name);
        // Only the shore's journal has definitions, which say the same at their own place in it.
        if (record.definitionSeq === 0)
          state.configure({ ...vehicle, isRehearsed: campaign.simulated ?? false });
        return [vehicle.name, Object.assign(members.get(vehicle.name) ?? {}, { vehicle, state })];
      }),
    );
  }
}

/** Under auto a vehicle's onboard agent steers, if it has one, and the shore's planner keeps out. */
export function leavesSteeringToAgent({ vehicle, state }: FleetMember): boolean {
  return state.control === 'auto' && vehicle.links.some(({ can }) => can.hasAgent);
}
