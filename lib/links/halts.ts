import { type CommandRecord, isBefore, isHalt, isOpen } from '#lib/fleet/commanding/commands';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { StageChange } from '#proto/events';
import { type Deliveries, sending } from './deliveries.js';
import { type Link, TRANSIT } from './link.js';

/** Seconds before a halt that a provider refused is offered again. */
export const REFUSAL_WAIT = 30;

/** What halts share with other commands. None of it waits. */
interface Carriage {
  links(): readonly Link[];
  /** The link that should carry a stop now, if it is due and one can. */
  linkFor(halt: CommandRecord, now: number): Link | undefined;
  transmit(halt: CommandRecord, link: Link, now: number): void;
  record(change: StageChange, time: number): void;
}

/** Sends one vehicle's stops and aborts, whether or not the journal has them. */
export class Halts {
  /** One that did not come through the journal, until the journal has it. */
  private emergency: CommandRecord | undefined;

  constructor(
    private readonly state: VehicleState,
    private readonly deliveries: Deliveries,
    private readonly carriage: Carriage,
  ) {}

  /** Takes up one that control may not be able to journal. An abort latches here, and no stop replaces it. */
  takeUp(halt: CommandRecord): void {
    if (halt.type === 'stop' && this.emergency?.type === 'abort') return;
    this.emergency = halt;
    this.state.aborted ||= halt.type === 'abort';
  }

  get isAheadOfJournal(): boolean {
    return this.emergency !== undefined;
  }

  get isUnconfirmed(): boolean {
    return this.live().some(
      (command) => isHalt(command) && isBefore(this.deliveries.of(command).stage, 'acknowledged'),
    );
  }

  /** Whether one has come while this command waited for its course or its claim. */
  overtake({ seq }: CommandRecord): boolean {
    return this.isAheadOfJournal || this.state.commands.some((later) => later.seq > seq && isHalt(later));
  }

  /** Every command that is queued or further and has not ended, with any halt that the journal lacks. */
  live(): CommandRecord[] {
    const { emergency, state } = this;
    return (emergency && !state.command(emergency.id) ? [...state.open, emergency] : state.open).filter(
      (command) => !isBefore(command.stage, 'queued') && isOpen(this.deliveries.of(command).stage),
    );
  }

  /** Keeps an emergency in force until the journal has it. */
  uphold(now: number): void {
    const { emergency: halt, carriage } = this;
    if (!halt) return;
    const [journalled, delivery] = [this.state.command(halt.id), this.deliveries.of(halt)];
    if (!journalled) {
      this.state.aborted ||= halt.type === 'abort';
      const isLate = delivery.stage === 'queued' && now > (halt.expiresAt ?? Infinity) - TRANSIT;
      if (isLate && delivery.note('expired', now, undefined))
        carriage.record({ command: halt.id, stage: 'expired', reason: 'It could not be sent in time.' }, now);
      return;
    }
    this.emergency = undefined;
    // Control drops a stage that reaches it before its command does.
    if (!isOpen(delivery.stage) && isOpen(journalled.stage))
      carriage.record(
        { command: halt.id, stage: delivery.stage, reason: 'The vehicle had reported so.' },
        now,
      );
  }

  send(now: number): void {
    const commands = this.live();
    const abort = commands.findLast(({ type }) => type === 'abort');
    if (abort && this.state.aborted) this.sendAbort(abort, now);
    const latest = commands.at(-1);
    const isStopping = latest?.type === 'stop' && now <= (latest.expiresAt ?? Infinity) - TRANSIT;
    const link = isStopping && this.carriage.linkFor(latest, now);
    if (link) this.sendOn(link, latest, now);
  }

  /** On every link as soon as it can carry it, and again for as long as the vehicle says that it is running. */
  private sendAbort(abort: CommandRecord, now: number): void {
    const { sent, absentAt, refused } = this.deliveries.of(abort);
    const due = this.carriage.links().filter((link) => {
      const sentAt = sent.get(link.name) ?? -Infinity;
      const wait = link.withdraw ? REFUSAL_WAIT : TRANSIT;
      const isRetry = absentAt >= sentAt + wait || (refused.has(link.name) && now >= sentAt + wait);
      return (sentAt === -Infinity || isRetry) && !link.obstacle(abort, now);
    });
    for (const link of due) this.sendOn(link, abort, now);
  }

  /** It may be repeated, so it need not be on record first. */
  private sendOn(link: Link, halt: CommandRecord, now: number): void {
    this.carriage.record(sending(halt, link), now);
    this.carriage.transmit(halt, link, now);
  }
}
