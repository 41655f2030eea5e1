import { type LinkContext, TRANSIT } from './link.js';
import { type Address, hostAndPort, type Network, type Wire } from './network.js';

/** What is said over one connection. */
export interface Conversation {
  /** When the vehicle was last heard. */
  readonly heardAt: number | undefined;
  /** Why what it hears is not taken for the vehicle, if it can tell. */
  readonly doubt?: string;
  receive(bytes: Uint8Array, now: number, port?: number): void;
  tick(now: number): void;
  end(now: number): void;
}

/** All in seconds. */
const SILENCE_LIMIT = 12;
const RECENTLY = 3;
const FIRST_RETRY = 0.25;
const LONGEST_RETRY = 5;

/** Keeps a connection to a vehicle: drops one that falls silent, and dials again with back-off. */
export class Line<Talk extends Conversation> {
  conversation: Talk | undefined;
  private wire: Wire | undefined;
  private dialledAt = 0;
  /** Anything sent before this was sent on a connection that is gone. */
  private closedAt: number;
  private retryAt = 0;
  private wait = FIRST_RETRY;

  constructor(
    private readonly network: Network,
    private readonly address: Address,
    private readonly context: LinkContext,
    private readonly begin: (wire: Wire, local: { host: string; port: number }) => Talk,
  ) {
    this.closedAt = context.now();
  }

  /** Bytes written to a vehicle that has just dived would wait in the socket, and arrive late. */
  isLive(now: number): boolean {
    return now - (this.conversation?.heardAt ?? -Infinity) < RECENTLY;
  }

  deliverableUntil(sentAt: number): number {
    if (this.address.transport === 'udp') return sentAt + TRANSIT;
    return sentAt > this.closedAt ? Infinity : this.closedAt;
  }

  tick(now: number): void {
    if (!this.wire) {
      if (now >= this.retryAt) this.dial(now);
    } else if (now - (this.conversation?.heardAt ?? this.dialledAt) > SILENCE_LIMIT) {
      this.fail(this.conversation?.doubt ?? `nothing heard for ${SILENCE_LIMIT} s`);
    } else this.conversation?.tick(now);
  }

  close(): void {
    const { wire, conversation } = this;
    [this.wire, this.conversation] = [undefined, undefined];
    wire?.close();
    conversation?.end(this.context.now());
    if (conversation?.heardAt !== undefined) this.closedAt = this.context.now();
  }

  private get place(): string {
    return hostAndPort(this.address.host, this.address.port);
  }

  private dial(now: number): void {
    const { reporter } = this.context;
    this.dialledAt = now;
    const wire = this.network(this.address, {
      opened: (local) => (this.conversation = this.begin(wire, local)),
      received: (bytes, port) => {
        this.conversation?.receive(bytes, this.context.now(), port);
        if (this.conversation?.heardAt === undefined) return;
        this.wait = FIRST_RETRY;
        reporter.link(true, `Connected to ${this.place}.`);
      },
      closed: (cause) => this.fail(cause),
    });
    this.wire = wire;
  }

  private fail(cause: string): void {
    const { state, reporter, can } = this.context;
    const isDiving =
      !can.worksUnderWater &&
      state.open.some(
        ({ stage, waypoints }) => stage === 'executing' && waypoints.some(({ depth }) => depth > 0),
      );
    this.close();
    if (isDiving) reporter.link(false, 'Out of reach, as expected on a dive.', 'dived');
    else
      reporter.link(
        false,
        `Cannot reach ${this.place} (${cause}). Retrying; unless it is under water, check the vehicle and the link's address.`,
      );
    this.retryAt = this.context.now() + this.wait;
    this.wait = Math.min(2 * this.wait, LONGEST_RETRY);
  }
}
