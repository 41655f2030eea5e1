import type { Precheck } from './commanding/check-command.js';
import { type EventBody, newEvent } from './events.js';
import type { Fleet } from './fleet.js';
import type { Event } from '#proto/events';

/** The events of one write to a journal. Each takes effect on the fleet at once, so that the next can depend on it. */
export class Ledger<State extends Fleet = Fleet> {
  readonly events: Event[] = [];

  constructor(
    readonly fleet: State,
    readonly now: number,
    /** By the id of their commands. */
    readonly prechecks: ReadonlyMap<string, Precheck> = new Map(),
  ) {}

  append(event: Event): void {
    const stored = { ...event, seq: this.fleet.seq + 1 };
    this.events.push(stored);
    this.fleet.apply(stored);
  }

  /** Appends an event that starts here. It is written once, so its position serves as its id. */
  record(vehicle: string, actor: string, body: EventBody, time = this.now): void {
    const { campaign, seq } = this.fleet;
    this.append(
      newEvent({ campaign: campaign.name, vehicle, actor }, `control/${seq + 1}`, this.now, body, time),
    );
  }
}
