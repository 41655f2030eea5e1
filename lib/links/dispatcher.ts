import {
  type CommandRecord,
  isBefore,
  isHalt,
  isOpen,
  isStage,
  sendingsOf,
} from '#lib/fleet/commanding/commands';
import type { Stage } from '#lib/api/vocabulary';
import type { Judge } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { messageOf } from '#lib/core/input-error';
import type { LinkAbilities } from '#lib/campaign/link-spec';
import type { Course, StageChange } from '#proto/events';
import { Deliveries, sending } from './deliveries.js';
import { Halts, REFUSAL_WAIT } from './halts.js';
import { type Link, NotSent, TRANSIT } from './link.js';

/** Seconds that a command waits for a cheap link before it goes by one that costs by the byte. */
const FALLBACK_WAIT = 15;
/** Seconds of waiting after which operators are told why. */
const NOTICEABLE_WAIT = 2;
/** Only this many of the latest commands can still be in a mailbox. */
const RECENT_COMMANDS = 20;

/** A course, or why none is safe. Some commands need none. */
export type Laid = Course | string | undefined;

export interface DispatchHost {
  /** Resolves once the change would survive a crash. */
  record(change: StageChange, time: number): Promise<void>;
  /**
   * Resolves to the time once `sent` would survive a crash, or to undefined if the command must not go. Where
   * another dispatcher could take over, surviving means being in the journal.
   */
  claim(command: CommandRecord, change: StageChange, time: number): Promise<number | undefined>;
  /** The course from where the vehicle is now, or why none is safe. */
  courseFromHere(command: CommandRecord): Promise<Laid> | Laid;
  /** Until when it is safe wherever the vehicle may be when it looks in its mailbox, or why it is not. */
  safeInMailbox(command: CommandRecord, now: number): number | string;
}

/** Sends one vehicle's commands, and follows them by the vehicle's own evidence. It reads no clock. */
export class Dispatcher {
  readonly halts: Halts;
  private readonly deliveries = new Deliveries();
  /** Those that steer, in order of preference. */
  private links: Link[] = [];
  private metered = new Set<Link>();

  constructor(
    private readonly state: VehicleState,
    private readonly host: DispatchHost,
  ) {
    this.halts = new Halts(state, this.deliveries, {
      links: () => this.links,
      linkFor: (halt, now) => this.linkFor(halt, now),
      transmit: (halt, link, now) => this.transmit(halt, link, now),
      record: (change, time) => void host.record(change, time).catch(() => undefined),
    });
  }

  use(links: readonly { link: Link; can: LinkAbilities }[]): void {
    this.links = links.flatMap(({ link, can }) => (can.steers ? link : []));
    this.metered = new Set(links.flatMap(({ link, can }) => (can.dailyBytes === undefined ? [] : link)));
  }

  /** Takes in a change that is in the spool, but may not be in the journal yet. */
  recall({ command: id, stage, link }: StageChange, time: number): void {
    const command = this.state.command(id);
    if (command && isStage(stage)) this.deliveries.of(command).note(stage, time, link);
  }

  /** How far a command has got, which the journal may not know yet. */
  stageOf(command: CommandRecord): Stage {
    return this.deliveries.of(command).stage;
  }

  /** Hands any stop or abort that is due to its links. It waits for nothing, and may be called during `dispatch`. */
  sendHalts(now: number): void {
    this.halts.uphold(now);
    for (const command of this.halts.live()) this.heedVeto(command, now);
    this.halts.send(now);
  }

  /** Calls must not overlap. */
  async dispatch(now: number): Promise<void> {
    this.sendHalts(now);
    if (this.halts.isAheadOfJournal) return;
    this.deliveries.keepOnly([...this.state.open, ...this.state.commands.slice(-RECENT_COMMANDS)]);
    const commands = this.halts.live();
    for (const command of commands.toReversed()) {
      const delivery = this.deliveries.of(command);
      if (now <= (command.expiresAt ?? Infinity) - TRANSIT) {
        if (command === commands.at(-1) && command.type !== 'abort') {
          if (!isHalt(command)) await this.offer(command, now);
          this.explainWait(command, now);
        } else if (delivery.stage === 'sent' && !isHalt(command))
          await this.retire(command, commands[commands.length - 1], now);
      } else if (delivery.stage === 'queued') {
        await this.change(command, 'expired', `It could not be sent in time: ${delivery.obstacle}.`, now);
      }
    }
  }

  weigh(time: number, judge: Judge): void {
    const commands = this.halts.live();
    for (const command of commands) {
      const delivery = this.deliveries.of(command);
      const verdict = delivery.stage === 'queued' ? undefined : judge(command);
      const conclude = (stage: Stage, reason: string): void =>
        void this.change(command, stage, reason, time).catch(() => undefined);
      if (verdict === undefined) continue;
      if (verdict !== 'absent') {
        // A halt has no id to echo, so only what the vehicle says after it was sent counts.
        if (!isHalt(command) || time >= Math.min(...delivery.sent.values()))
          conclude(verdict.stage, verdict.reason);
      } else if (delivery.stage === 'sent' || isHalt(command)) {
        delivery.absentAt = Math.max(delivery.absentAt, time);
        if (time > (command.expiresAt ?? Infinity))
          conclude('expired', 'The vehicle was not running it when its time ran out.');
      } else if (time > delivery.stageAt + TRANSIT && !this.isReplaced(command, commands)) {
        conclude(
          'failed',
          'The vehicle is no longer running it. It has restarted, or someone else has commanded it.',
        );
      }
    }
  }

  /** Ends a command that the vehicle has not taken up, if a link forbids it. Returns whether one did. */
  private heedVeto(command: CommandRecord, now: number): boolean {
    const stage = this.stageOf(command);
    if (!isBefore(stage, 'acknowledged')) return false;
    const veto = this.links.map((link) => link.veto?.(command, now)).find(Boolean);
    if (veto) this.change(command, 'failed', veto, now).catch(() => undefined);
    return Boolean(veto);
  }

  /** The journal may say that it was sent, though no bytes followed. */
  private isOwed(command: CommandRecord): boolean {
    const { stage, unsentClaims } = this.deliveries.of(command);
    return stage === 'sent' && unsentClaims.has(sendingsOf(command).at(-1)?.time ?? NaN);
  }

  /** The link that should carry it now, if it is due and one can. */
  private linkFor(command: CommandRecord, now: number): Link | undefined {
    const delivery = this.deliveries.of(command);
    if (delivery.stage !== 'queued' && !this.isOwed(command) && !this.isMissing(command, now))
      return undefined;
    const obstacles = this.links.map((link) => this.obstacle(link, command, now));
    const usable = this.links.filter((_, k) => !obstacles[k]);
    delivery.obstacle =
      obstacles.filter((obstacle) => obstacle).join(', and ') ||
      'the vehicle has no link that carries commands';
    return usable.find((candidate) => !this.metered.has(candidate)) ?? usable.at(0);
  }

  private async offer(command: CommandRecord, now: number): Promise<void> {
    const delivery = this.deliveries.of(command);
    const link = this.linkFor(command, now);
    if (!link) return;
    if (!this.emptiesMailboxes(link, now))
      return void (delivery.obstacle = 'an earlier satellite message could not be taken back');
    if (!this.isOwed(command) && !this.isBeyondDelivery(command)) return;
    // Nobody knows where a vehicle will be when it looks in its mailbox, so it must surface by its own means.
    const course =
      link.withdraw && command.type === 'surface' ? undefined : await this.host.courseFromHere(command);
    if (this.halts.overtake(command) || !this.links.includes(link)) return;
    if (typeof course === 'string')
      return this.change(command, 'rejected', `The vehicle has moved. ${course}`, now);
    const until = link.withdraw ? this.host.safeInMailbox({ ...command, course }, now) : Infinity;
    if (typeof until === 'string') return void (delivery.obstacle = until);
    const expiresAt = until < (command.expiresAt ?? Infinity) ? until : command.expiresAt;
    const outgoing = { ...command, course, expiresAt };
    // Its course may be longer than its waypoints, and cost more.
    const obstacle = link.obstacle(outgoing, now);
    if (obstacle !== undefined) return void (delivery.obstacle = obstacle);
    // Recorded first: after a crash between the two, a command is missing rather than sent twice.
    const grantedAt = await this.claim(outgoing, sending(outgoing, link), now);
    // A link that new settings have closed meanwhile leaves the command owed.
    if (grantedAt !== undefined && this.links.includes(link)) this.transmit(outgoing, link, grantedAt);
  }

  private explainWait(command: CommandRecord, now: number): void {
    const delivery = this.deliveries.of(command);
    const reason = `It is waiting: ${delivery.obstacle}.`;
    const isDue = now >= Math.max(delivery.stageAt, delivery.explainedAt) + NOTICEABLE_WAIT;
    if (delivery.stage !== 'queued' || !isDue || reason === command.waiting) return;
    delivery.explainedAt = now;
    this.host.record({ command: command.id, stage: 'queued', reason }, now).catch(() => undefined);
  }

  /** A later command can be held up by one that may be in a mailbox. So that is taken back, and ended once it is known dead. */
  private async retire(command: CommandRecord, later: CommandRecord, now: number): Promise<void> {
    if (
      this.deliveries.of(later).stage !== 'queued' ||
      !this.emptiesMailboxes(undefined, now) ||
      !this.isBeyondDelivery(command)
    )
      return;
    await this.change(
      command,
      'superseded',
      `It never reached the vehicle, and command ${later.id} replaces it.`,
      now,
    );
  }

  private obstacle(link: Link, command: CommandRecord, now: number): string | undefined {
    const obstacle = link.obstacle(command, now);
    if (obstacle !== undefined || isHalt(command)) return obstacle;
    const isEarly =
      this.metered.has(link) &&
      now < this.deliveries.of(command).stageAt + FALLBACK_WAIT &&
      this.links.some((other) => !this.metered.has(other));
    if (isEarly) return 'a cheaper link may yet come up';
    const until = link.withdraw && this.host.safeInMailbox({ ...command, course: undefined }, now);
    return typeof until === 'string' ? until : undefined;
  }

  /** Whether it was sent, and the vehicle has since said that it does not have it. */
  private isMissing(command: CommandRecord, now: number): boolean {
    const { stage, sent, absentAt, refused } = this.deliveries.of(command);
    if (stage !== 'sent' || command.history.some((entry) => !isOpen(entry.stage))) return false;
    const lastSent = Math.max(...sent.values());
    return absentAt >= lastSent + TRANSIT || (refused.size > 0 && now >= lastSent + REFUSAL_WAIT);
  }

  /** A repeated START would restart a running plan. So it must have been missing after every copy was dead. */
  private isBeyondDelivery(command: CommandRecord): boolean {
    const { sent, absentAt } = this.deliveries.of(command);
    return this.links.every((link) => {
      const sentAt = sent.get(link.name);
      return sentAt === undefined || absentAt >= link.deliverableUntil(command, sentAt);
    });
  }

  /** An old message that arrived after this one would undo it. A link empties its own mailbox as it sends. */
  private emptiesMailboxes(chosen: Link | undefined, now: number): boolean {
    const holding = this.links.filter(
      (link) =>
        link !== chosen &&
        link.withdraw &&
        this.state.commands.slice(-RECENT_COMMANDS).some((command) => {
          const sentAt = this.deliveries.of(command).sent.get(link.name);
          return sentAt !== undefined && link.deliverableUntil(command, sentAt) > now;
        }),
    );
    for (const link of holding) link.withdraw?.(now);
    return holding.length === 0;
  }

  private transmit(command: CommandRecord, link: Link, now: number): void {
    const delivery = this.deliveries.of(command);
    delivery.unsentClaims.clear();
    delivery.refused.delete(link.name);
    delivery.note('sent', now, link.name);
    // Not awaited, or a slow provider could hold up an abort.
    (async () => link.send(command, now))().catch((error: unknown) => {
      const reason = `${link.name} ${error instanceof NotSent ? 'did not take it' : 'may not have taken it'}: ${messageOf(error)}`;
      if (isHalt(command)) delivery.refused.add(link.name);
      const stage = error instanceof NotSent && !isHalt(command) ? 'failed' : 'sent';
      delivery.note(stage, now, undefined);
      this.host.record({ command: command.id, stage, reason }, now).catch(() => undefined);
    });
  }

  private async claim(
    command: CommandRecord,
    change: StageChange,
    time: number,
  ): Promise<number | undefined> {
    const delivery = this.deliveries.of(command);
    delivery.obstacle = 'its sending could not be recorded';
    // Even with no answer the journal may come to say `sent`, and only we will know that it was not.
    delivery.unsentClaims.add(time);
    const grantedAt = await this.host.claim(command, change, time).catch(() => undefined);
    return this.halts.overtake(command) ? undefined : grantedAt;
  }

  private isReplaced(command: CommandRecord, commands: readonly CommandRecord[]): boolean {
    return commands.some((other) => other.seq > command.seq && this.deliveries.of(other).stage !== 'queued');
  }

  private async change(command: CommandRecord, stage: Stage, reason: string, time: number): Promise<void> {
    if (this.deliveries.of(command).note(stage, time, undefined))
      await this.host.record({ command: command.id, stage, reason }, time);
  }
}
