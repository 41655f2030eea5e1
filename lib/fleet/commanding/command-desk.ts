import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { ControlMode, Stage } from '#lib/api/vocabulary';
import { USUAL_DIVE } from '#lib/planning/vehicle';
import {
  type CommandRecord,
  CONTROL,
  EMERGENCY,
  isBefore,
  isFromAgent,
  isHalt,
  isOpen,
  isStage,
  mayFollow,
  ONBOARD,
  SAFETY_CHECK,
} from './commands.js';
import { type FleetMember, leavesSteeringToAgent } from '../fleet.js';
import { Command, type Event, type StageChange } from '#proto/events';
import type { Ledger } from '../ledger.js';
import { findCommand, findMember } from '../find.js';
import { Conflict } from '#lib/core/refusals';
import { requirePilot } from './pilot-in-charge.js';
import { recheckCommand, standingOf } from './check-command.js';
import { recheckUnsent } from './recheck-unsent.js';
import { requireHeld, requireUnfinished } from './under-way.js';
import {
  type Declaration,
  declareLaunch,
  declareRecovery,
  inferLaunch,
  inferRecovery,
} from '../sorties/passages.js';

/** Kinds of event that only control writes. */
const OURS = ['definition', 'token', 'pilot', 'hold', 'sortie', 'check', 'ending'];

/** The command life cycle, as far as the gateway. It does no I/O: every effect is an event in the ledger. */
export class CommandDesk {
  constructor(private readonly ledger: Ledger) {}

  /** Takes in an event from the gateway or the planner, with whatever follows from it. */
  admit(event: Event): void {
    const { body, actor } = event;
    const member = this.ledger.fleet.members.get(event.vehicle);
    if (body?.$case === 'traffic') return this.ledger.append(event);
    if (!member || OURS.includes(body?.$case ?? '')) return;
    // A vehicle can give control up, but never take it.
    if (body?.$case === 'control') {
      const mode =
        body.control.mode === 'approve' && member.state.control !== 'manual' ? 'approve' : 'manual';
      return this.setControl(event.vehicle, mode, actor, body.control.reason);
    }
    if (body?.$case === 'command') return this.admitProposal(member, event, body.command);
    if (body?.$case === 'stage') this.admitStage(member, event, body.stage);
    else this.ledger.append(event);
    if (body?.$case === 'status') this.upholdAbort(member);
    // Or the planner, with a whole budget again, would start the motor on deck.
    if (!this.ledger.fleet.isOnboard && inferRecovery(this.ledger, member.state))
      this.setControl(
        event.vehicle,
        'manual',
        CONTROL,
        'It has a fresh battery, so it is taken to have been recovered.',
      );
  }

  /** An operator's command needs no approval, and takes the vehicle from the planner. A refused one is journalled too. */
  order(vehicle: string, command: Command, actor: string, lifetime?: number): CommandRecord {
    const member = findMember(this.ledger.fleet, vehicle);
    const { state } = member;
    if (!isHalt(command)) requireHeld(this.ledger.fleet, member);
    if (command.type !== 'abort' && actor !== EMERGENCY) requirePilot(state, actor);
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
    const command = this.waiting(id, 'proposed', actor);
    this.queue(command, actor, 'Approved.');
    return command;
  }

  withdraw(id: string, stage: 'rejected' | 'cancelled', actor: string): CommandRecord {
    const command = this.waiting(id, stage === 'rejected' ? 'proposed' : 'queued', actor);
    this.advance(command, stage, actor, "An operator's decision.");
    return command;
  }

  setControl(vehicle: string, mode: ControlMode, actor: string, reason: string): void {
    const member = findMember(this.ledger.fleet, vehicle);
    const { state } = member;
    if (state.aborted && mode !== 'manual')
      throw new Conflict(`${vehicle} is aborted. Release the abort first.`);
    if (state.control === mode) return;
    if (mode !== 'manual') requireUnfinished(this.ledger.fleet);
    this.changeControl(vehicle, mode, actor, reason, state.aborted);
    for (const command of state.open.filter(({ decision, stage }) => decision && isBefore(stage, 'sent'))) {
      if (mode === 'manual' || this.isAgentSteering(member))
        this.advance(command, 'cancelled', actor, `Control was set to ${mode}.`);
      else if (mode === 'auto' && command.stage === 'proposed')
        this.queue(command, CONTROL, 'Control is auto.');
    }
  }

  release(vehicle: string, actor: string): void {
    const { state } = findMember(this.ledger.fleet, vehicle);
    requirePilot(state, actor);
    if (!state.aborted) return;
    this.changeControl(vehicle, 'manual', actor, 'The abort was released.', false);
    for (const abort of state.open.filter(({ type }) => type === 'abort')) {
      const doubt = abort.stage === 'queued' ? 'it was sent' : 'the vehicle confirmed it';
      this.advance(abort, 'cancelled', actor, `Released before ${doubt}.`);
    }
  }

  launch(vehicle: string, declared: Declaration, isAdmin = false): void {
    const member = findMember(this.ledger.fleet, vehicle);
    requireHeld(this.ledger.fleet, member);
    if (!isAdmin) requirePilot(member.state, declared.actor);
    declareLaunch(this.ledger, member.state, declared);
  }

  recover(vehicle: string, declared: Declaration, isAdmin = false): void {
    const { state } = findMember(this.ledger.fleet, vehicle);
    if (!isAdmin) requirePilot(state, declared.actor);
    declareRecovery(this.ledger, state, declared);
    this.standDown(vehicle, CONTROL, 'It was recovered.');
  }

  /** Leaves a vehicle with nothing to do but any stop or abort. */
  standDown(vehicle: string, actor: string, reason: string): void {
    for (const command of findMember(this.ledger.fleet, vehicle).state.open)
      if (!isHalt(command)) this.advance(command, 'cancelled', actor, reason);
    this.setControl(vehicle, 'manual', actor, reason);
  }

  cancelAll(vehicle: string, actor: string, reason: string): void {
    for (const command of findMember(this.ledger.fleet, vehicle).state.open)
      this.advance(command, 'cancelled', actor, reason);
  }

  /** Comes before new settings. A command that waits to be sent stands, unless they make it unsafe. */
  cancelUnsafe(campaign: Campaign): void {
    for (const { command, fault } of recheckUnsent(this.ledger.fleet, campaign, this.ledger.now))
      if (fault)
        this.advance(command, 'cancelled', SAFETY_CHECK, `The new settings make it unsafe. ${fault}`);
  }

  private admitProposal(member: FleetMember, event: Event, command: Command): void {
    const { state } = member;
    if (state.command(command.id)) return;
    if (event.actor === ONBOARD) return this.ledger.append(event);
    if (event.actor === EMERGENCY) return void this.order(state.name, command, EMERGENCY);
    // A proposal made before the planner had seen the latest command or change of control is dropped unrecorded.
    const isStale =
      (state.commands.at(-1)?.id ?? '') !== command.decision?.follows ||
      state.open.some(({ decision }) => !decision);
    if (
      isStale ||
      state.control === 'manual' ||
      state.aborted ||
      !state.isHeld ||
      this.isAgentSteering(member)
    )
      return;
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
    // An agent speaks only of its own commands, and the gateway only of the shore's.
    if (!isStage(stage) || (!command || isFromAgent(command)) !== (event.actor === ONBOARD)) return;
    const isNews = command && !isFromAgent(command) && mayFollow(command, stage);
    const setsOff =
      (stage === 'sent' || stage === 'executing') &&
      (!command || (!isHalt(command) && mayFollow(command, stage)));
    if (setsOff) inferLaunch(this.ledger, state, event);
    this.ledger.append(event);
    if (!isNews) return;
    // Its release crossed with its sending. An abort never expires, so it would keep the planner waiting for good.
    if (command.type === 'abort' && !state.aborted && isOpen(stage))
      return this.advance(command, 'cancelled', CONTROL, 'Released before the vehicle confirmed it.');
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

  /** A plan of ours that was already on its way can arrive after the abort. Anyone else's is left alone. */
  private upholdAbort({ state }: FleetMember): void {
    const running = state.aborted && state.isHeld ? state.command(state.status.command ?? '') : undefined;
    if (!running || state.open.some(({ type }) => type === 'abort')) return;
    const reason = `The vehicle is running command ${running.id} although it is aborted.`;
    this.order(
      state.name,
      Command.create({ id: `abort-${this.ledger.fleet.seq}`, type: 'abort', reason }),
      CONTROL,
    );
  }

  private isAgentSteering(member: FleetMember): boolean {
    return !this.ledger.fleet.isOnboard && leavesSteeringToAgent(member);
  }

  private queue(command: CommandRecord, actor: string, reason: string, lifetime?: number): boolean {
    const { vehicle, state } = findMember(this.ledger.fleet, command.vehicle);
    if (!this.passesCheck(command)) return false;
    for (const other of state.open) {
      if (other !== command && isBefore(other.stage, 'sent') && other.type !== 'abort') {
        this.advance(other, 'superseded', actor, `Replaced by command ${command.id}.`);
      }
    }
    this.advance(command, 'approved', actor, reason);
    // An abort waits for as long as it takes.
    const expiresAt =
      command.type === 'abort' ? undefined : this.ledger.now + (lifetime ?? usualLifetime(vehicle));
    this.advance(command, 'queued', CONTROL, 'It passed the safety check.', expiresAt);
    return true;
  }

  private passesCheck(command: CommandRecord): boolean {
    if (isHalt(command)) return true;
    const { fleet, now, prechecks } = this.ledger;
    const standing = standingOf(fleet, findMember(fleet, command.vehicle), now);
    const fault = recheckCommand(fleet.campaign, standing, command, prechecks.get(command.id));
    if (fault) this.advance(command, 'rejected', SAFETY_CHECK, fault);
    return !fault;
  }

  private waiting(id: string, latest: Stage, actor: string): CommandRecord {
    const command = findCommand(this.ledger.fleet, id);
    requirePilot(findMember(this.ledger.fleet, command.vehicle).state, actor);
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

/** Seconds that a command may wait for its vehicle: through a dive, or until the next look in a mailbox. */
export function usualLifetime({ kind, surfaceEvery = USUAL_DIVE, links }: CampaignVehicle): number {
  const live = kind === 'auv' ? surfaceEvery + 300 : 120;
  return links.some(({ can }) => can.steers && !can.acknowledges) ? Math.max(live, 1200) : live;
}
