import { messageOf } from '#lib/core/input-error';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { Log } from '#runtime/service/log';
import type { Closable } from '#runtime/service/teardown';

export interface Lease {
  /** The fence: control drops what is stamped with it once the lease has passed on. */
  readonly epoch: number;
  /** It was renewed so lately that no other replica can hold it. */
  isCurrent(): boolean;
  /** Nobody is known to hold it instead, and this process has been running for long enough to have heard. */
  isUncontested(): boolean;
}

/** Seconds before work that came back is offered to the others again. */
const OFFER_PAUSE = 60;

/** Opens and closes one piece of work as its lease comes and goes. */
export class Tenure {
  /** Of the lease, while it is held. */
  epoch: number | undefined;
  private running: { epoch: number; work: Closable } | undefined;
  private givenUpAt = -Infinity;
  private isClosed = false;

  constructor(
    readonly name: string,
    private readonly isMovable: boolean,
    private readonly log: Log,
    private readonly open: (epoch: number) => Promise<Closable> | Closable,
  ) {}

  mayMove(): boolean {
    return this.isMovable && now() - this.givenUpAt > OFFER_PAUSE;
  }

  hold(epoch: number | undefined): Promise<void> {
    if (this.isClosed || epoch === this.epoch) return Promise.resolve();
    const fields = { lease: this.name, epoch: epoch ?? this.epoch };
    if (epoch === undefined) this.log.warn(fields, `Another replica has taken over ${this.name}.`);
    else this.log.debug(fields, `Took the lease on ${this.name}.`);
    this.epoch = epoch;
    return this.follow();
  }

  giveUp(): Promise<void> {
    this.givenUpAt = now();
    this.epoch = undefined;
    return this.follow();
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.giveUp();
  }

  private readonly follow = coalesce(async () => {
    const { running } = this;
    if (running?.epoch === this.epoch) return;
    this.running = undefined;
    await this.attempt(() => running?.work.close());
    const { epoch } = this;
    if (epoch !== undefined)
      await this.attempt(async () => void (this.running = { epoch, work: await this.open(epoch) }));
  });

  private async attempt(step: () => Promise<void> | void): Promise<void> {
    try {
      await step();
    } catch (error) {
      this.log.error(`${this.name}: ${messageOf(error)}`);
    }
  }
}
