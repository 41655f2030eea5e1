import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Event, Waypoint } from '#proto/events';
import { isOpen } from './commands.js';
import { VehicleState } from './vehicle-state.js';

export interface FleetMember {
  vehicle: CampaignVehicle;
  state: VehicleState;
}

/** A campaign's vehicles as of one journal position. */
export class Fleet<Settings extends Campaign = Campaign> {
  seq = 0;
  readonly members: ReadonlyMap<string, FleetMember>;

  /** `isOnboard` is set in an agent's own copy. */
  constructor(
    readonly campaign: Settings,
    readonly isOnboard = false,
  ) {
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

/** Where the other vehicles are about to take readings. */
export function intentionsOfOthers({ members }: Fleet, vehicle: string): Waypoint[] {
  return [...members.values()].flatMap(({ state }) => {
    const command = state.name === vehicle ? undefined : (state.open.at(-1) ?? state.commands.at(-1));
    if (!command || !isOpen(command.stage)) return [];
    return command.waypoints.slice(state.status.command === command.id ? state.status.waypoint : 0);
  });
}

/** Under auto a vehicle's onboard agent steers, if it has one, and the shore's planner keeps out. */
export function leavesSteeringToAgent({ vehicle, state }: FleetMember): boolean {
  return state.control === 'auto' && vehicle.links.some(({ type }) => type === 'onboard');
}
