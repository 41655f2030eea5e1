import type { ControlMode } from '#lib/campaign/vehicle-schema';
import { type CommandRecord, isBefore, isHalt, isStage, mayFollow, type Stage } from './commands.js';
import type { FleetMember } from './fleet.js';
import type { Command, Event, StageChange } from '#proto/events';
import type { Ledger } from './ledger.js';
import { Conflict, findCommand, findMember } from './refusals.js';
import { checkCommand } from './check-command.js';

/** Seconds that a command may wait for a link, unless its author says otherwise. */
const LIFETIME = 120;
const CONTROL = 'control';

/** The command life cycle, as far as the gateway. It does no I/O: every effect is an event in the ledger. */
export class CommandDesk {
  constructor(private readonly ledger: Ledger) {}

  /** Takes in an event from the gateway or the planner, with whatever follows from it. */
  admit(event: Event): void {
    const member = this.ledger.fleet.members.get(event.vehicle);
    if (member && event.body?.$case === 'command') this.admitProposal(member, event, event.body.command);
    else if (member && event.body?.$case === 'stage') this.admitStage(member, event, event.body.stage);
    else this.ledger.append(event);
  }

  /** An operator's command needs no approval, and takes the vehicle from the planner. A refused one is journalled too. */
  order(vehicle: string, command: Command, actor: string, lifetime?: number): CommandRecord {
    const { state } = findMember(this.ledger.fleet, vehicle);
    if (state.aborted && !isHalt(command))
      throw new Conflict(`${vehicle} is aborted. Release the abort first.`);
    this.ledger.record(vehicle, actor, { $case: 'command', command });
    const record = findCommand(this.ledger.fleet, command.id);
    if (!this.queue(record, actor, "An operator's own command.", lifetime)) return record;
    if (command.type === 'abort') this.changeControl(vehicle, 'manual', actor, 'Aborted.', true);
    else if (state.control !== 'manual')
      this.changeControl(vehicle, 'manual', actor, 'An operator took over.');
    return record;
  }

  /** The vehicle may have moved since the proposal, so it is checked again. */
  approve(id: string, actor: string): CommandRecord {
    const command = this.waiting(id, 'proposed');
    this.queue(command, actor, 'Approved.');
    return command;
  }

  withdraw(id: string, stage: 'rejected' | 'cancelled', actor: string): CommandRecord {
    const command = this.waiting(id, stage === 'rejected' ? 'proposed' : 'queued');
    this.advance(command, stage, actor, "An operator's decision.");
    return command;
  }

  setControl(vehicle: string, mode: ControlMode, actor: string, reason: string): void {
    const { state } = findMember(this.ledger.fleet, vehicle);
    if (state.aborted && mode !== 'manual')
      throw new Conflict(`${vehicle} is aborted. Release the abort first.`);
    if (state.control === mode) return;
    this.changeControl(vehicle, mode, actor, reason, state.aborted);
    for (const command of state.open.filter(({ decision, stage }) => decision && isBefore(stage, 'sent'))) {
      if (mode === 'manual') this.advance(command, 'cancelled', actor, 'Control was set to manual.');
      else if (mode === 'auto' && command.stage === 'proposed')
        this.queue(command, CONTROL, 'Control is auto.');
    }
  }

  release(vehicle: string, actor: string): void {
    if (findMember(this.ledger.fleet, vehicle).state.aborted)
      this.changeControl(vehicle, 'manual', actor, 'The abort was released.', false);
  }

  /** What was checked against the old settings must not go out under the new. */
  cancelUnsent(actor: string, reason: string): void {
    for (const { state } of this.ledger.fleet.members.values()) {
      for (const command of state.open) {
        if (isBefore(command.stage, 'sent') && !isHalt(command))
          this.advance(command, 'cancelled', actor, reason);
      }
    }
  }

  private admitProposal({ state }: FleetMember, event: Event, command: Command): void {
    // A proposal made before the planner had seen the latest command or change of control is dropped unrecorded.
    const isStale = state.open.length > 0 || (state.commands.at(-1)?.seq ?? 0) > (command.decision?.seq ?? 0);
    if (isStale || state.control === 'manual' || state.aborted) return;
    this.ledger.append(event);
    const record = findCommand(this.ledger.fleet, command.id);
    if (state.control === 'auto') this.queue(record, CONTROL, 'Control is auto.');
    else this.passesCheck(record);
  }

  private admitStage(
    { state }: FleetMember,
    event: Event,
    { command: id, stage, reason }: StageChange,
  ): void {
    const command = state.command(id);
    if (!command || !isStage(stage) || !mayFollow(command.stage, stage)) return;
    this.ledger.append(event);
    if (['acknowledged', 'executing', 'done'].includes(stage)) {
      for (const older of state.open.filter(({ seq }) => seq < command.seq)) {
        this.advance(older, 'superseded', CONTROL, `The vehicle took up command ${id}.`);
      }
    }
    // The vehicle does not latch an abort from another console, so carrying on would undo it.
    if (stage === 'failed' && state.control === 'auto') {
      this.changeControl(state.name, 'approve', CONTROL, `Command ${id} failed. ${reason}`);
    }
  }

  private queue(command: CommandRecord, actor: string, reason: string, lifetime = LIFETIME): boolean {
    if (!this.passesCheck(command)) return false;
    for (const other of findMember(this.ledger.fleet, command.vehicle).state.open) {
      if (other !== command && isBefore(other.stage, 'sent') && other.type !== 'abort') {
        this.advance(other, 'superseded', actor, `Replaced by command ${command.id}.`);
      }
    }
    this.advance(command, 'approved', actor, reason);
    // An abort waits for as long as it takes.
    const expiresAt = command.type === 'abort' ? undefined : this.ledger.now + lifetime;
    this.advance(command, 'queued', CONTROL, 'It passed the safety check.', expiresAt);
    return true;
  }

  private passesCheck(command: CommandRecord): boolean {
    const fault = checkCommand(
      this.ledger.fleet.campaign,
      findMember(this.ledger.fleet, command.vehicle),
      command,
    );
    if (fault) this.advance(command, 'rejected', 'safety check', fault);
    return !fault;
  }

  private waiting(id: string, latest: Stage): CommandRecord {
    const command = findCommand(this.ledger.fleet, id);
    if (isBefore(latest, command.stage)) {
      throw new Conflict(
        `Command ${id} is already ${command.stage}. To halt a vehicle, send it a stop command.`,
      );
    }
    return command;
  }

  private advance(
    { id, vehicle }: CommandRecord,
    stage: Stage,
    actor: string,
    reason: string,
    expiresAt?: number,
  ): void {
    this.ledger.record(vehicle, actor, { $case: 'stage', stage: { command: id, stage, reason, expiresAt } });
  }

  private changeControl(
    vehicle: string,
    mode: ControlMode,
    actor: string,
    reason: string,
    aborted = false,
  ): void {
    this.ledger.record(vehicle, actor, { $case: 'control', control: { mode, reason, aborted } });
  }
}
