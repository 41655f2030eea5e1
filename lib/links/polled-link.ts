import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { type Link, type LinkContext, type Settle, TRANSIT } from './link.js';

/** Seconds of silence after which the platform counts as out of contact. */
const CONTACT_LOST = 60;

/** A link on which the platform calls us, and takes its commands in the answer. */
export abstract class PolledLink implements Link {
  readonly name: string;
  private heardAt: number;
  /** Collects commands while a call is being answered. */
  private outgoing: CommandRecord[] | undefined;

  private onHalt: (() => void) | undefined;

  constructor(protected readonly context: LinkContext) {
    this.name = context.name;
    this.heardAt = context.now();
  }

  abstract answer(body: unknown, settle: Settle): Promise<object>;

  obstacle(): string | undefined {
    return this.outgoing ? undefined : `the platform has not called in by ${this.name}`;
  }

  send(command: CommandRecord): void {
    this.outgoing?.push(command);
    if (isHalt(command)) this.onHalt?.();
  }

  deliverableUntil(_: CommandRecord, sentAt: number): number {
    return sentAt + TRANSIT;
  }

  tick(now: number): void {
    if (now - this.heardAt > CONTACT_LOST)
      this.context.reporter.link(false, `No call by ${this.name} for ${CONTACT_LOST} s.`);
  }

  close(): void {
    this.outgoing = undefined;
  }

  /** Resolves to the commands for this answer. */
  protected async collect(settle: Settle): Promise<CommandRecord[]> {
    this.heardAt = this.context.now();
    this.context.reporter.link(true, `Calling in by ${this.name}.`);
    const answer: CommandRecord[] = (this.outgoing = []);
    try {
      await settle(new Promise((resolve) => (this.onHalt = resolve)));
      return answer;
    } catch (error) {
      // What it reported could not be made safe, but it must hear a halt all the same.
      if (answer.some(isHalt)) return answer;
      throw error;
    } finally {
      if (this.outgoing === answer) this.outgoing = undefined;
    }
  }
}
