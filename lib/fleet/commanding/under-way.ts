import { Conflict } from '#lib/core/refusals';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '../fleet.js';
import { type CommandRecord, isBefore } from './commands.js';

/** Seconds of silence after which the planner is no longer about to send a vehicle on. */
const OUT_OF_TOUCH = 120;

/** A vehicle that is lost never confirms an abort, so what came before one does not count. */
export function runningCommand(
  { state: { open, commands } }: FleetMember,
  from: 'queued' | 'sent',
): CommandRecord | undefined {
  const lastAbort = commands.findLast(({ type }) => type === 'abort')?.seq ?? 0;
  return open.find(({ stage, seq }) => seq > lastAbort && !isBefore(stage, from));
}

/** How a vehicle is under way, if it is, or is about to be. */
export function whyUnderWay(member: FleetMember, now: number): string | undefined {
  const { name, isHeld, control, note, lastContact, sorties } = member.state;
  if (!isHeld) return undefined;
  const running = runningCommand(member, 'queued');
  if (running) return `${name} is under way on command ${running.id}.`;
  if (control !== 'auto' || note?.outcome === 'finished' || lastContact === undefined) return undefined;
  if (leavesSteeringToAgent(member)) return `${name} is under way, steered by its agent.`;
  return sorties.open && now - lastContact < OUT_OF_TOUCH
    ? `${name} is under way, between two plans.`
    : undefined;
}

/** `cure` follows the vehicles that are. */
export function requireNoneUnderWay({ members }: Fleet, now: number, cure: string): void {
  const reasons = [...members.values()].flatMap((member) => whyUnderWay(member, now) ?? []);
  if (reasons.length > 0) throw new Conflict(`${reasons.slice(0, 5).join(' ')} ${cure}`);
}

export class Finished extends Conflict {}

export function requireUnfinished({ isFinished, campaign }: Fleet): void {
  if (isFinished) throw new Finished(`${campaign.name} is finished. Reopen it first.`);
}

/** Why this campaign may not command a vehicle, if it may not. */
export function whyNotHeld({ state: { name, isHeld, holder } }: FleetMember): string | undefined {
  if (isHeld) return undefined;
  if (!holder) return `No campaign holds ${name}, so nothing connects to it. Take it over to use it here.`;
  const alias = holder.vehicle === name ? '' : `, as ${holder.vehicle}`;
  return `${name} is held by the campaign ${holder.campaign}${alias}, so this one does not connect to it. Take it over to use it here.`;
}

export function requireHeld(fleet: Fleet, member: FleetMember): void {
  requireUnfinished(fleet);
  const reason = whyNotHeld(member);
  if (reason) throw new Conflict(reason);
}
