import type { CommandRecord } from '#lib/fleet/commands';

/** One way of talking to one vehicle. What it hears goes to the Reporter that it was made with. */
export interface Link {
  readonly name: string;
  /** Whether the command could go now. */
  canSend(command: CommandRecord, now: number): boolean;
  /** Whether a copy sent at `sentAt` could still reach the vehicle. */
  mayStillDeliver(sentAt: number, now: number): boolean;
  send(command: CommandRecord, now: number): Promise<void>;
  close(): void;
}
