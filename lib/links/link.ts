import type { CommandRecord } from '#lib/fleet/commanding/commands';
import type { Reporter } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';

/** What a link is made with. */
export interface LinkContext {
  name: string;
  /** The vehicle as the journal has it, from which a link picks up after a restart. */
  state: VehicleState;
  reporter: Reporter;
  now: () => number;
  /** Why the leg to one of a command's waypoints is unsafe from where the vehicle is now. */
  faultFromHere: (command: CommandRecord, waypoint: number) => string | undefined;
}

/** One way of talking to one vehicle. It has no timers and no sockets of its own. */
export interface Link {
  readonly name: string;
  /** Why the command cannot go by this link now, or undefined if it can. */
  obstacle(command: CommandRecord, now: number): string | undefined;
  /** Rejects with NotSent if the command certainly did not go. */
  send(command: CommandRecord, now: number): Promise<void> | void;
  /** The last moment at which a copy sent at `sentAt` could reach the vehicle. */
  deliverableUntil(command: CommandRecord, sentAt: number): number;
  /** Only a link with a mailbox has this. It starts taking back whatever waits there. */
  withdraw?(now: number): void;
  /** Called several times a second. */
  tick(now: number): void;
  close(): void;
}

export class NotSent extends Error {}

/** Seconds allowed for a message to reach the vehicle by a live link, and for its reports to reflect it. */
export const TRANSIT = 5;
