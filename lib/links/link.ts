import type { LinkAbilities } from '#lib/campaign/link-spec';
import type { CommandRecord } from '#lib/fleet/commanding/commands';
import type { Fleet } from '#lib/fleet/fleet';
import type { Reporter } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { LinkMessage, Waypoint } from '#proto/events';

/** What a link is made with. */
export interface LinkContext {
  name: string;
  can: LinkAbilities;
  /** The vehicle as the journal has it, from which a link picks up after a restart. */
  state: VehicleState;
  reporter: Reporter;
  now: () => number;
  /** The latest that any link has heard, which the journal may not have yet. */
  mode: () => string | undefined;
  /** Why the leg to one of a command's targets is unsafe from where the vehicle is now. */
  faultFromHere: (command: CommandRecord, target: Waypoint) => string | undefined;
}

/** A message from a vehicle, as a provider delivers it. */
export interface SatelliteMessage {
  imei: string;
  momsn: number;
  /** Of the satellite session, by the network's clock. */
  time: number;
  payload: Uint8Array;
}

/** Queues a message for a modem, after emptying its queue if `flush`. Rejects with NotSent if that was refused. */
export type Carrier = (imei: string, payload: Uint8Array, flush: boolean) => Promise<void>;

/** Stores what was reported, and runs the dispatcher. Once `halted` resolves, it does not wait long for either. */
export type Settle = (halted?: Promise<void>) => Promise<void>;

/** One way of talking to one vehicle. It has no timers and no sockets of its own. */
export interface Link {
  readonly name: string;
  /** Why the command cannot go by this link now, or undefined if it can. */
  obstacle(command: CommandRecord, now: number): string | undefined;
  /** Why it must never go, or go again: a person has taken the vehicle since it was ordered, say. */
  veto?(command: CommandRecord, now: number): string | undefined;
  /** Rejects with NotSent if the command certainly did not go. */
  send(command: CommandRecord, now: number): Promise<void> | void;
  /** The last moment at which a copy sent at `sentAt` could reach the vehicle. */
  deliverableUntil(command: CommandRecord, sentAt: number): number;
  /** Only a link with a mailbox has this. It starts taking back whatever waits there. */
  withdraw?(now: number): void;
  /** Answers the vehicle's call at its kind's route. */
  answer?(body: unknown, settle: Settle): Promise<object>;
  /** Takes a message that a provider has delivered. */
  receive?(message: SatelliteMessage): void;
  /** Takes in a message from before a restart, which may not be in the journal yet. */
  recall?(message: LinkMessage): void;
  /** The campaign's settings have changed, though not its own. */
  retune?(settings: { fleet: Fleet; definitionSeq: number }): void;
  /** Called several times a second. */
  tick(now: number): void;
  close(): void;
}

export class NotSent extends Error {}

/** Seconds allowed for a message to reach the vehicle by a live link, and for its reports to reflect it. */
export const TRANSIT = 5;
