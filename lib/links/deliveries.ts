import { type CommandRecord, isBefore, isOpen } from '#lib/fleet/commanding/commands';
import type { Stage } from '#lib/api/vocabulary';
import { entryOf } from '#lib/core/maps';
import type { StageChange } from '#proto/events';

/** What a dispatcher knows of a command. It can be ahead of the journal. */
export class Delivery {
  stage: Stage = 'proposed';
  stageAt = 0;
  /** When it was last sent, by link. */
  readonly sent = new Map<string, number>();
  /** The links that reported trouble with the last copy. */
  readonly refused = new Set<string>();
  /** When the vehicle was last known not to have it. */
  absentAt = -Infinity;
  /** The times of sendings that may have been recorded, though no bytes followed. */
  readonly unsentClaims = new Set<number>();
  /** Why it is still waiting. */
  obstacle = 'the gateway was not running';
  explainedAt = -Infinity;

  /** Returns whether the stage is a step forward. */
  note(stage: Stage, time: number, link: string | undefined): boolean {
    if (link !== undefined) this.sent.set(link, Math.max(time, this.sent.get(link) ?? 0));
    if (!isOpen(this.stage) || !isBefore(this.stage, stage)) return false;
    [this.stage, this.stageAt] = [stage, time];
    return true;
  }
}

export class Deliveries {
  private readonly byCommand = new Map<string, Delivery>();

  of(command: CommandRecord): Delivery {
    const delivery = entryOf(this.byCommand, command.id, () => new Delivery());
    // A cancellation is left out, since it does not hold if the command turns out to have been sent.
    for (const { stage, time, link } of command.history) if (isOpen(stage)) delivery.note(stage, time, link);
    return delivery;
  }

  keepOnly(commands: readonly CommandRecord[]): void {
    if (this.byCommand.size <= commands.length) return;
    for (const id of this.byCommand.keys())
      if (!commands.some((command) => command.id === id)) this.byCommand.delete(id);
  }
}

export function sending({ id, course }: CommandRecord, { name }: { name: string }): StageChange {
  return { command: id, stage: 'sent', reason: `Sent by ${name}.`, link: name, course };
}
