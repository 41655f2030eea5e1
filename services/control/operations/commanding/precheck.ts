import { Conflict } from '#lib/core/refusals';
import { type Precheck, type Standing, standingOf } from '#lib/fleet/commanding/check-command';
import { isHalt } from '#lib/fleet/commanding/commands';
import { requireHeld } from '#lib/fleet/commanding/under-way';
import { findMember } from '#lib/fleet/find';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { Command } from '#proto/events';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import { now } from '#runtime/service/clock';
import { asFault } from '#runtime/work/chartroom';
import { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Services } from '#services/control/web/http/api';
import { bareOrder, type Order } from './orders.js';

/** Runs the safety check on some commands, off this thread and before the campaign is locked. */
export async function precheck(
  { journal, chartroom }: Pick<Services, 'journal' | 'chartroom'>,
  name: string,
  choose: (state: CampaignState) => (Command & { vehicle: string })[],
): Promise<Map<string, Precheck>> {
  const { campaign, cases } = await journal.read(name, (state) => ({
    campaign: state.campaign,
    cases: choose(state).flatMap((command) => {
      const member = state.members.get(command.vehicle);
      return member && command.waypoints.length > 0
        ? { command, standing: standingOf(state, member, now()) }
        : [];
    }),
  }));
  const prechecks = new Map<string, Precheck>();
  for (const { standing, command } of cases) {
    const fault = await chartroom.work(campaign, 'checkCommand', [standing, command]).catch(asFault);
    prechecks.set(command.id, { campaign, fault });
  }
  return prechecks;
}

/** An operator's order as a command, with what it was worked out from. */
export async function spell(
  { journal, chartroom }: Pick<Services, 'journal' | 'chartroom'>,
  name: string,
  order: Order,
  trial?: AbortSignal,
): Promise<{ campaign: DefinedCampaign; standing: Standing; command: Command; isAborted: boolean }> {
  const found = await journal.read(name, (state) => {
    const member = findMember(state, order.vehicle);
    if (!isHalt(order)) requireHeld(state, member);
    return {
      campaign: state.campaign,
      standing: standingOf(state, member, now()),
      isAborted: member.state.aborted,
    };
  });
  return {
    ...found,
    command: await chartroom.work(found.campaign, 'spellOrder', [found.standing, bareOrder(order)], trial),
  };
}

/** The same, checked. */
export async function prepare(
  services: Pick<Services, 'journal' | 'chartroom'>,
  name: string,
  order: Order,
): Promise<{ command: Command; fault: string | undefined; prechecks: Map<string, Precheck> }> {
  const { campaign, standing, command } = await spell(services, name, order);
  const fault = await services.chartroom.work(campaign, 'checkCommand', [standing, command]).catch(asFault);
  return { command, fault, prechecks: new Map([[command.id, { campaign, fault }]]) };
}

/** A halt overtakes an order that is still being checked, and must not be undone by it. */
export function requireNoHaltSince({ name, commands }: VehicleState, time: number): void {
  const halt = commands.findLast(isHalt);
  if (halt && halt.history[0].time > time)
    throw new Conflict(
      `${name} was told to ${halt.type} while this order was being checked. Send it again if it still holds.`,
    );
}
