import { fingerprint } from '#lib/core/bytes/fingerprint';
import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { commandMessage } from './command-message.js';
import { SHORE } from '#lib/protocols/imc/constants';
import type { Fields, Message } from '#lib/protocols/imc/message';
import { ImcConversation, type ImcRole } from './imc-conversation.js';
import type { LogFetcher } from './log-fetcher.js';
import type { ImcSettings } from './settings.js';
import { Line } from '../line.js';
import type { Link, LinkContext } from '../link.js';
import type { Network } from '../network.js';

/** IMC over TCP or UDP. */
export class ImcLink implements Link {
  readonly name: string;
  private readonly line: Line<ImcConversation>;

  constructor(
    context: LinkContext,
    private readonly settings: ImcSettings,
    network: Network,
    role: ImcRole = { src: SHORE.src },
    private readonly logs?: LogFetcher,
  ) {
    this.name = context.name;
    const { host, port } = settings;
    // A vehicle keeps the first port that we announce until it reboots, so ours must be the same at every start.
    const usualPort =
      20_000 + (Number.parseInt(fingerprint(`${context.state.name}/${host}`).slice(0, 8), 16) % 10_000);
    const udp = settings.type === 'imc-udp' && {
      transport: 'udp' as const,
      listenPort: settings.listenPort ?? usualPort,
    };
    const address = { host, port, transport: 'tcp' as const, ...udp };
    const overheard = { ...context, reporter: logs?.overhearing(context.reporter) ?? context.reporter };
    this.line = new Line(
      network,
      address,
      context,
      (wire, local) => new ImcConversation(overheard, settings, role, wire, local),
    );
  }

  obstacle(command: CommandRecord, now: number): string | undefined {
    const session = this.line.conversation?.session;
    if (!session?.heard || !(isHalt(command) || this.line.isLive(now))) return `${this.name} is down`;
    if (isHalt(command)) return undefined;
    return (
      session.hindrance ??
      (session.isReady(now) ? undefined : 'the vehicle has not said where it is and what it is running')
    );
  }

  send(command: CommandRecord, now: number): void {
    const controller =
      this.settings.guidance === 'reference' ? this.line.conversation?.session.identity : undefined;
    this.post(commandMessage(command, controller), now);
  }

  /** Whether a plan could start now. */
  isReady(now: number): boolean {
    return this.hasSpoken(now) && !this.line.conversation?.session.hindrance;
  }

  /** What the vehicle is running, if it has said so just now. */
  plan(now: number): Fields<'PlanControlState'> | undefined {
    return this.hasSpoken(now) ? this.line.conversation?.session.plan : undefined;
  }

  post(message: Message, now: number): boolean {
    this.line.conversation?.send(message, now);
    return this.line.isLive(now);
  }

  deliverableUntil(_: CommandRecord, sentAt: number): number {
    return this.line.deliverableUntil(sentAt);
  }

  tick(now: number): void {
    this.line.tick(now);
    this.logs?.tick(now, this.line.isLive(now) ? this.line.conversation?.session.system : undefined);
  }

  close(): void {
    this.line.close();
    this.logs?.close();
  }

  private hasSpoken(now: number): boolean {
    return this.line.isLive(now) && (this.line.conversation?.session.isReady(now) ?? false);
  }
}
