// Taking and letting go of vehicles. Each is one transaction, which changes the table of holds and one journal together.
import { isDeepStrictEqual } from 'node:util';
import type { Role } from '#lib/api/roles';
import type { Campaign } from '#lib/campaign/campaign';
import { Conflict } from '#lib/core/refusals';
import { VehicleHeld } from '#lib/fleet/commanding/check-departures';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { CONTROL } from '#lib/fleet/commanding/commands';
import { giveUpHold, latchOf, passLatch, takeHold } from '#lib/fleet/commanding/hold';
import { requirePilot } from '#lib/fleet/commanding/pilot-in-charge';
import { requireUnfinished, whyUnderWay } from '#lib/fleet/commanding/under-way';
import { findMember } from '#lib/fleet/find';
import type { FleetMember } from '#lib/fleet/fleet';
import type { Ledger } from '#lib/fleet/ledger';
import type { Holder } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import { enterHold, identitiesOf, leaveHold, lockHolds, rivalOf } from '#services/control/store/holds';
import type { Journal } from '#services/control/store/journal/journal';

/** A vehicle may have links that several campaigns hold, and others may be taking it too. */
const MOST_HOLDERS = 10;

/** Holds a vehicle, with any latch that it was left under. Resolves instead to the campaign that already does. */
export async function takeIfFree(
  ledger: Ledger,
  tx: Transaction,
  member: FleetMember,
  actor: string,
  reason: string,
): Promise<Holder | undefined> {
  const { campaign } = ledger.fleet;
  const { state } = member;
  const [own, identities] = [
    { campaign: campaign.name, vehicle: state.name },
    identitiesOf(campaign, member.vehicle),
  ];
  await lockHolds(tx);
  const rival = await rivalOf(tx, campaign.name, identities);
  if (!rival) takeHold(ledger, member, await enterHold(tx, own, identities), { actor, reason });
  else {
    await leaveHold(tx, own);
    const held = { actor: CONTROL, reason: `The campaign ${rival.campaign} holds it.` };
    if (state.isHeld || !isDeepStrictEqual(state.holder, rival)) giveUpHold(ledger, member, rival, held);
  }
  return rival;
}

/** A vehicle that other campaigns can have takes its abort's latch with it. */
export async function letGo(
  ledger: Ledger,
  tx: Transaction,
  member: FleetMember,
  act: { actor: string; reason: string },
  to?: Holder,
): Promise<void> {
  const { campaign } = ledger.fleet;
  const { name } = member.state;
  const isShared = identitiesOf(campaign, member.vehicle).length > 0;
  if (isShared) {
    await lockHolds(tx);
    await leaveHold(tx, { campaign: campaign.name, vehicle: name }, latchOf(member));
  }
  // So that it does not set off when it comes back.
  new CommandDesk(ledger).setControl(name, 'manual', CONTROL, act.reason);
  giveUpHold(ledger, member, to, act);
  if (isShared) passLatch(ledger, member);
}

/** After new settings, holds each vehicle that is new or has other links, if it is free. `before` had the old ones. */
export async function holdNewVehicles(
  ledger: Ledger,
  tx: Transaction,
  before: Campaign | undefined,
  actor: string,
): Promise<void> {
  const { campaign, members } = ledger.fleet;
  const earlier = new Map(before?.vehicles.map((vehicle) => [vehicle.name, identitiesOf(before, vehicle)]));
  for (const [vehicle, identities] of earlier) {
    if (members.has(vehicle) || identities.length === 0) continue;
    await lockHolds(tx);
    await leaveHold(tx, { campaign: campaign.name, vehicle });
  }
  for (const [name, member] of members) {
    const [was, is] = [earlier.get(name), identitiesOf(campaign, member.vehicle)];
    if (isDeepStrictEqual(was ?? (member.state.isHeld ? [] : undefined), is)) continue;
    const inUse =
      was &&
      member.state.isHeld &&
      (member.state.aborted ? `${name} is aborted.` : whyUnderWay(member, ledger.now));
    const rival = await takeIfFree(ledger, tx, member, actor, 'No other campaign holds it.');
    if (rival && inUse)
      throw new VehicleHeld(
        `${inUse} Its new link leads to a vehicle that ${rival.campaign} holds, so this campaign would lose it. Check the link.`,
      );
  }
}

export interface Takeover {
  actor: string;
  role: Role;
  /** Even from a campaign in which it is under way. */
  force?: boolean;
  /** Only if it is free, or a finished campaign has kept it for a halt. Otherwise nothing happens. */
  isPolite?: boolean;
}

/**
 * Takes a vehicle over. Its holder lets go first, so two campaigns never have it at once, and after a crash between the
 * two steps it is free, with its latch waiting.
 */
export async function takeOver(
  journal: Journal,
  taker: Holder,
  { actor, role, force, isPolite }: Takeover,
): Promise<void> {
  let reason = 'No other campaign holds it.';
  for (let step = 0; step < MOST_HOLDERS; step++) {
    const holder = await journal.write(taker.campaign, (ledger, tx) => {
      requireUnfinished(ledger.fleet);
      return takeIfFree(ledger, tx, findMember(ledger.fleet, taker.vehicle), actor, reason);
    });
    if (!holder) return;
    const hasLetGo = await journal.write(holder.campaign, async (ledger, tx) => {
      const member = ledger.fleet.members.get(holder.vehicle);
      if (isPolite && !ledger.fleet.isFinished) return false;
      if (!member?.state.isHeld)
        return lockHolds(tx)
          .then(() => leaveHold(tx, holder))
          .then(() => true);
      if (role !== 'admin' && !ledger.fleet.isFinished) requirePilot(member.state, actor);
      const underWay = !force && whyUnderWay(member, ledger.now);
      if (underWay)
        throw new Conflict(`In ${holder.campaign}, ${underWay} Stop it there first, or force the takeover.`);
      await letGo(ledger, tx, member, { actor, reason: `It was handed over to ${taker.campaign}.` }, taker);
      return true;
    });
    if (!hasLetGo) return;
    reason = `It was taken over from ${holder.campaign}.`;
  }
  throw new Conflict(`Other campaigns keep taking ${taker.vehicle}. Try again.`);
}

/** Takes every vehicle of a campaign that no campaign under way holds. */
export async function takeUnused(
  journal: Journal,
  campaign: string,
  caller: Pick<Takeover, 'actor' | 'role'>,
): Promise<void> {
  const unheld = await journal.read(campaign, ({ members, isFinished }) =>
    [...members].flatMap(([vehicle, { state }]) => (isFinished || state.isHeld ? [] : vehicle)),
  );
  for (const vehicle of unheld) await takeOver(journal, { campaign, vehicle }, { ...caller, isPolite: true });
}
