import type { Command, Fix, Observation, Status } from '#proto/events';
import type { EventBody } from './events.js';

/** `absent` means that the vehicle has said what it is doing, and this command is not it. */
export type Verdict = { stage: 'acknowledged' | 'executing' | 'done' | 'failed'; reason: string } | 'absent';

/** What one message from a vehicle proves about a command, if anything. */
export type Judge = (command: Command) => Verdict | undefined;

/** Where a link puts what it learns about its vehicle. */
export interface Reporter {
  fix(fix: Fix): void;
  reading(observation: Observation): void;
  status(time: number, status: Status): void;
  /** `time` is when the evidence held, by our clock. */
  evidence(time: number, judge: Judge): void;
  undecoded(bytes: Uint8Array, reason: string): void;
  link(up: boolean, reason: string): void;
  /** Anything else for the journal. One with the `id` of an earlier one is a repeat. */
  event(id: string | undefined, time: number, body: EventBody, actor?: string): void;
}

/** The reason given for a link that is down because we are stopping. */
export const LINK_CLOSED = 'The gateway closed the link.';
/** The reason given for a link that went down while the vehicle had a dive to make. */
export const LINK_DIVED = 'Out of reach, as expected on a dive.';
