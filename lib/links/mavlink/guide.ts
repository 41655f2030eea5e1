import type { CommandRecord } from '#lib/fleet/commanding/commands';
import type { Verdict } from '#lib/fleet/reporter';
import type { MavMessage } from '#lib/protocols/mavlink/message';
import type { Fix, Waypoint } from '#proto/events';
import type { BoatWatch } from './boat-watch.js';

export type Target = Waypoint & { id: string };

/** Takes a boat through one command's course. */
export interface Guide {
  readonly command: CommandRecord;
  readonly targets: readonly Target[];
  /** The one that the boat is making for, while it is. */
  readonly target: Target | undefined;
  /** What the latest heartbeat shows of the command. */
  readonly verdict: Verdict | undefined;
  hear(message: MavMessage, fix: Fix | undefined, now: number): void;
  tick(now: number): void;
}

/** What a guide can do. The last three end it. */
export interface GuideHost {
  watch: BoatWatch;
  send: (message: MavMessage, now: number) => void;
  faultFromHere: (command: CommandRecord, target: Waypoint) => string | undefined;
  /** The boat has taken the command up, and is making for this target. */
  progress(target: Target, now: number): void;
  arrive(now: number): void;
  /** The boat is stopped too, if it is ours. */
  fail(reason: string, now: number): void;
  /** The boat does not have the command, and the dispatcher may send it again. */
  giveUp(): void;
}
