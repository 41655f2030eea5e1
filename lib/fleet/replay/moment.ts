import type { Campaign } from '#lib/campaign/campaign';
import { Fleet } from '#lib/fleet/fleet';
import type { Event } from '#proto/events';
import { deepCopy } from './deep-copy.js';
import { JournalTrails } from './journal-trails.js';

/** Older commands have ended, and a moment shows only the latest. */
const KEPT_COMMANDS = 30;

/** All that the shore knew at one journal position. A copy can go on from there. */
export class Moment<Settings extends Campaign> {
  readonly fleet: Fleet<Settings>;
  readonly trails: JournalTrails;

  constructor(campaign: Settings) {
    this.fleet = new Fleet(campaign);
    this.trails = new JournalTrails(campaign.vehicles.length);
  }

  apply(event: Event): void {
    this.fleet.apply(event);
    const { body, vehicle } = event;
    if (body?.$case === 'command')
      this.fleet.members.get(vehicle)?.state.commands.splice(0, this.surplus(vehicle));
    this.trails.apply(event, this.fleet.members.get(vehicle)?.state);
  }

  copy(): this {
    // The settings and the points never change, so every copy shares them.
    const { campaign, members } = this.fleet;
    return deepCopy(
      this,
      new Map<unknown, unknown>([
        [campaign, campaign],
        ...Array.from(members.values(), ({ vehicle }) => [vehicle, vehicle] as const),
        ...this.trails.lists().map((list) => [list, [...list]] as const),
      ]),
    );
  }

  private surplus(vehicle: string): number {
    const state = this.fleet.members.get(vehicle)?.state;
    if (!state) return 0;
    const firstOpen = state.open.length > 0 ? state.commands.indexOf(state.open[0]) : Infinity;
    return Math.max(0, Math.min(firstOpen, state.commands.length - KEPT_COMMANDS));
  }
}
