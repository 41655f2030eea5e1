import type { Command, Fix, Observation, Status } from '#proto/events';
import type { EventBody } from './events.js';

/** `absent` means that the vehicle has said what it is doing, and this command is not it. */
export type Verdict = { stage: 'acknowledged' | 'executing' | 'done' | 'failed'; reason: string } | 'absent';

/** What one message from a vehicle proves about a command, if anything. */
export type Judge = (command: Command) => Verdict | undefined;

/**
 * Where a link puts what it learns about its vehicle. Fixes and readings come with the vehicle's own stamps, from which
 * a reading's id is made too, and are corrected here.
 */
export interface Reporter {
  /** One that has only just been made, unless `heldAt` says when, by our clock. */
  fix(fix: Fix, heldAt?: number): void;
  reading(observation: Observation): void;
  status(status: Status, heldAt?: number): void;
  /** For old data, as from a vehicle's log. It is corrected and joins the track, but shows nothing of the present. */
  late: Pick<Reporter, 'reading'> & { fix(fix: Fix): void };
  /**
   * Comes before a message whose contents may have waited, for up to `longestWait`, before it was sent. It takes their
   * stamps, and gives a way to find when each held by our clock.
   */
  delayed(stamps: readonly number[], sentAt: number, longestWait?: number): (stamp: number) => number;
  /** The same, for a message that says what the clock reads now. */
  clockReads(stamp: number): (stamp: number) => number;
  /** `time` is when the evidence held, by our clock. */
  evidence(time: number, judge: Judge): void;
  undecoded(bytes: Uint8Array, reason: string): void;
  /** `excuse` is why a link is down, where that is no fault. */
  link(up: boolean, reason: string, excuse?: 'closed' | 'dived'): void;
  /** Anything else for the journal. One with the `id` of an earlier one is a repeat. Its fixes and readings are late. */
  event(id: string | undefined, time: number, body: EventBody, actor?: string): void;
}
