import {
  type CommandRecord,
  isBefore,
  isHalt,
  isOpen,
  isStage,
  mayFollow,
  type Stage,
} from '#lib/fleet/commands';
import type { Judge } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { StageChange } from '#proto/events';
import type { Link } from './link.js';

/** Seconds allowed for a message to reach the vehicle, and for the vehicle's reports to reflect it. */
const TRANSIT = 5;

/** What this gateway knows of a command. It can be ahead of the journal. */
interface Delivery {
  stage: Stage;
  stageAt: number;
  /** When it was last sent, by link. */
  sent: Map<string, number>;
  /** When the vehicle was last known not to have it. */
  absentAt: number;
}

/** Sends one vehicle's commands, and follows them by the vehicle's own evidence. It reads no clock. */
export class Dispatcher {
  private readonly deliveries = new Map<string, Delivery>();

  constructor(
    private readonly state: VehicleState,
    private readonly links: readonly Link[],
    /** Resolves once the change would survive a crash. */
    private readonly record: (change: StageChange, time: number) => Promise<void>,
  ) {}

  /** Takes in a change that is in the spool, but may not be in the journal yet. */
  recall({ command: id, stage, link }: StageChange, time: number): void {
    const command = this.state.command(id);
    if (command && isStage(stage)) note(this.delivery(command), stage, time, link);
  }

  /** Calls must not overlap. */
  async dispatch(now: number): Promise<void> {
    for (const id of this.deliveries.keys())
      if (!this.state.open.some((open) => open.id === id)) this.deliveries.delete(id);
    const commands = this.live();
    for (const command of commands) {
      const isLate = now > (command.expiresAt ?? Infinity) - TRANSIT;
      if (this.delivery(command).stage === 'queued' && isLate) {
        await this.change(command, 'expired', 'No link could carry it in time.', now);
      } else if (command === commands.at(-1) && !isLate && this.needsSending(command, now)) {
        const link = this.links.find((candidate) => candidate.canSend(command, now));
        if (!link) continue;
        // Recorded first: after a crash between the two, a command is missing rather than sent twice.
        await this.change(command, 'sent', `Sent by ${link.name}.`, now, link.name);
        await link.send(command, now);
      }
    }
  }

  weigh(time: number, judge: Judge): void {
    const commands = this.live();
    for (const command of commands) {
      const delivery = this.delivery(command);
      const verdict = delivery.stage === 'queued' ? undefined : judge(command);
      const conclude = (stage: Stage, reason: string): void =>
        void this.change(command, stage, reason, time).catch(() => undefined);
      if (verdict === undefined) continue;
      if (verdict !== 'absent') {
        // A halt has no id to echo, so only what the vehicle says after it was sent counts.
        if (!isHalt(command) || time >= Math.min(...delivery.sent.values()))
          conclude(verdict.stage, verdict.reason);
      } else if (delivery.stage === 'sent') {
        delivery.absentAt = Math.max(delivery.absentAt, time);
        if (time > (command.expiresAt ?? Infinity))
          conclude('expired', 'The vehicle had not taken it up when its time ran out.');
      } else if (time > delivery.stageAt + TRANSIT && !this.isReplaced(command, commands)) {
        conclude(
          'failed',
          'The vehicle is no longer running it. It has restarted, or someone else has commanded it.',
        );
      }
    }
  }

  /** A repeated START would restart a running plan. So it needs proof that no earlier copy arrived, or still can. */
  private needsSending(command: CommandRecord, now: number): boolean {
    const { stage, sent, absentAt } = this.delivery(command);
    if (stage !== 'sent') return stage === 'queued';
    if (absentAt < Math.max(...sent.values()) + TRANSIT) return false;
    return (
      isHalt(command) ||
      !this.links.some((link) => sent.has(link.name) && link.mayStillDeliver(sent.get(link.name) ?? 0, now))
    );
  }

  private isReplaced(command: CommandRecord, commands: readonly CommandRecord[]): boolean {
    return commands.some((other) => other.seq > command.seq && this.delivery(other).stage !== 'queued');
  }

  /** Queued or further, and not yet ended. */
  private live(): CommandRecord[] {
    return this.state.open.filter(
      (command) => !isBefore(command.stage, 'queued') && isOpen(this.delivery(command).stage),
    );
  }

  private delivery(command: CommandRecord): Delivery {
    const delivery = this.deliveries.get(command.id) ?? {
      stage: 'proposed',
      stageAt: 0,
      sent: new Map(),
      absentAt: 0,
    };
    this.deliveries.set(command.id, delivery);
    for (const { stage, time, link } of command.history) note(delivery, stage, time, link);
    return delivery;
  }

  private async change(
    command: CommandRecord,
    stage: Stage,
    reason: string,
    time: number,
    link?: string,
  ): Promise<void> {
    const delivery = this.delivery(command);
    if (!mayFollow(delivery.stage, stage)) return;
    note(delivery, stage, time, link);
    await this.record({ command: command.id, stage, reason, link }, time);
  }
}

function note(delivery: Delivery, stage: Stage, time: number, link: string | undefined): void {
  if (link !== undefined) delivery.sent.set(link, Math.max(time, delivery.sent.get(link) ?? 0));
  if (isOpen(delivery.stage) && isBefore(delivery.stage, stage))
    Object.assign(delivery, { stage, stageAt: time });
}
