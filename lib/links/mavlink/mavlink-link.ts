import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { BoatTelemetry } from '#lib/protocols/mavlink/boat-telemetry';
import { AUTOPILOT_COMPONENT } from '#lib/protocols/mavlink/constants';
import type { MavMessage } from '#lib/protocols/mavlink/message';
import type { Packet } from '#lib/protocols/mavlink/packet';
import { Signer } from '#lib/protocols/mavlink/signer';
import { Line } from '../line.js';
import type { Link, LinkContext } from '../link.js';
import type { Surroundings } from '../link-kind.js';
import { BoatConversation } from './boat-conversation.js';
import { BoatHelm } from './boat-helm.js';
import { BoatWatch } from './boat-watch.js';
import { BoatWords } from './boat-words.js';
import { FenceKeeper } from './fence-keeper.js';
import { LinkLoss } from './link-loss.js';
import type { MavlinkSettings } from './settings.js';

/** MAVLink 2 to an ArduRover boat. */
export class MavlinkLink implements Link {
  readonly name: string;
  private readonly line: Line<BoatConversation>;
  private readonly telemetry: BoatTelemetry;
  private readonly words: BoatWords;
  private readonly watch: BoatWatch;
  private readonly helm: BoatHelm;
  private readonly linkLoss: LinkLoss;
  private fence: FenceKeeper | undefined;
  /** Why it cannot be dialled at all. */
  private readonly fault: string | undefined;

  constructor(
    private readonly context: LinkContext,
    settings: MavlinkSettings,
    { network, fleet, keyedHash }: Surroundings,
  ) {
    const { name, state, reporter, now } = context;
    const send = this.tell;
    const hash = settings.signed ? (keyedHash?.(state.name) ?? 'there is no signing key') : undefined;
    const signer = typeof hash === 'function' ? new Signer(hash, now) : undefined;
    this.name = name;
    this.fault = typeof hash === 'string' ? hash : undefined;
    this.telemetry = new BoatTelemetry(state.name, reporter, settings.sounderDepth);
    this.words = new BoatWords(name, reporter);
    this.watch = new BoatWatch(state, this.words);
    this.helm = new BoatHelm(context, settings, this.watch, this.words, send);
    this.linkLoss = new LinkLoss(settings, send);
    this.retune({ fleet });
    const listener = {
      hear: this.hear.bind(this),
      tick: this.converse.bind(this),
      end: () => this.telemetry.flush(),
    };
    this.line = new Line(
      network,
      settings,
      context,
      (wire) => new BoatConversation(context, settings, wire, signer, listener),
    );
  }

  retune({ fleet }: Pick<Surroundings, 'fleet'>): void {
    const water = fleet.members.get(this.context.state.name)?.vehicle.fence;
    const fence = water && new FenceKeeper(water, fleet.campaign.frame, this.tell);
    if (JSON.stringify(fence?.items) !== JSON.stringify(this.fence?.items)) this.fence = fence;
  }

  obstacle(command: CommandRecord, now: number): string | undefined {
    if (!this.line.isLive(now)) return `${this.name} is down`;
    // A person may have taken it during a gap.
    if (!this.watch.isCurrent(now)) return 'the boat has not said what mode it is in';
    if (isHalt(command)) return undefined;
    if (!this.watch.isArmed) return 'the boat is not armed';
    if (!this.helm.hasFix) return 'the boat has not said where it is';
    if (!this.telemetry.fixQuality.isGood) return 'the boat has no good GPS fix';
    return this.fence?.isBusy(now) ? 'its fence is being raised' : undefined;
  }

  veto(command: CommandRecord): string | undefined {
    return this.watch.veto(command);
  }

  send(command: CommandRecord, now: number): void {
    // The boat may have been taken while the sending was being recorded.
    if (!this.veto(command)) this.helm.start(command, now);
  }

  deliverableUntil(_: CommandRecord, sentAt: number): number {
    // Sending a boat to the same point twice restarts nothing, and a mission starts only once it has been read back.
    return sentAt;
  }

  tick(now: number): void {
    if (this.fault) return this.context.reporter.link(false, `The link is to be signed, but ${this.fault}.`);
    this.line.tick(now);
    const isTelling = this.watch.takeover !== undefined;
    this.helm.tick(now);
    if (isTelling) this.report();
  }

  close(): void {
    this.line.close();
  }

  private readonly tell = (message: MavMessage): void => this.line.conversation?.send(message);

  private hear(packet: Packet, isLate: boolean, now: number): void {
    const { watch, helm, telemetry } = this;
    const { message } = packet;
    const { type, fields } = message;
    const fix = telemetry.accept(packet, now);
    if (packet.component !== AUTOPILOT_COMPONENT) return;
    if (!isLate || type === 'STATUSTEXT') this.words.hear(message, now);
    if (isLate) return;
    if (type === 'SYS_STATUS' && fields.battery_remaining >= 0)
      this.context.reporter.status({ battery: fields.battery_remaining });
    this.heeding(now, () => type === 'HEARTBEAT' && watch.hear(fields, now));
    this.heeding(now, () => helm.hear(message, fix, now));
    this.linkLoss.hear(message);
    this.fence?.hear(message, fix, now);
    if (type !== 'HEARTBEAT') return;
    this.report();
    helm.weigh(now);
  }

  /** Lets go of the boat if `step` shows that it has been taken. */
  private heeding(now: number, step: () => unknown): void {
    const { takeover } = this.watch;
    step();
    if (this.watch.takeover !== takeover) this.helm.letGo(now);
  }

  private converse(now: number): void {
    const { watch, telemetry } = this;
    this.linkLoss.tick(now);
    if (!watch.isCurrent(now) || !telemetry.fixQuality.isGood) return;
    const isWanted = this.context.state.open.some(
      (command) => ['queued', 'sent'].includes(command.stage) && !isHalt(command),
    );
    this.fence?.tick(now, { isFree: !watch.isHeld, isWanted });
  }

  private report(): void {
    const { watch, fence, telemetry } = this;
    const { status } = watch;
    const blind = telemetry.fixQuality.isGood ? undefined : 'The boat has no good GPS fix.';
    this.context.reporter.status({
      ...status,
      hindrance: watch.hindrance ?? blind ?? fence?.fault ?? '',
      ifLinkDrops: this.linkLoss.summary,
      fence: fence?.summary ?? '',
    });
  }
}
