import type { Role } from '#lib/api/roles';
import { SEVERITIES, type AlarmKind } from '#lib/api/vocabulary';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { CONTROL } from '#lib/fleet/commanding/commands';
import { isHalting } from '#lib/fleet/commanding/hold';
import { requirePilot } from '#lib/fleet/commanding/pilot-in-charge';
import { requireNoneUnderWay, whyUnderWay } from '#lib/fleet/commanding/under-way';
import type { Ledger } from '#lib/fleet/ledger';
import type { Transaction } from '#services/control/store/database/database';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { recordAlarm } from '../alarms/alarm-store.js';
import { letGo, takeIfFree } from '../holding/holding.js';

const FINISHED = 'The campaign is finished.';

/** Lets go of every vehicle, except one whose stop or abort has yet to get through. */
export async function finish(
  ledger: Ledger<CampaignState>,
  tx: Transaction,
  { actor, role, force }: { actor: string; role: Role; force: boolean },
): Promise<void> {
  const { fleet, now } = ledger;
  if (fleet.isFinished) return;
  if (!force) requireNoneUnderWay(fleet, now, 'Stop or recover it first, or force the finish.');
  const abandoned = [...fleet.members.values()].filter((member) => whyUnderWay(member, now));
  if (role !== 'admin') for (const { state } of abandoned) requirePilot(state, actor);
  const reason =
    abandoned.length > 0
      ? `Forced, with ${abandoned.map(({ state }) => state.name).join(', ')} under way.`
      : '';
  ledger.record('', actor, { $case: 'ending', ending: { finished: true, reason } });
  for (const member of fleet.members.values()) {
    if (isHalting(member, now) && member.state.isHeld)
      new CommandDesk(ledger).standDown(member.state.name, CONTROL, FINISHED);
    else if (member.state.isHeld || member.state.holder)
      await letGo(ledger, tx, member, { actor: CONTROL, reason: FINISHED });
  }
  for (const change of fleet.alarms.changesFor([], Object.keys(SEVERITIES) as AlarmKind[], now))
    recordAlarm(ledger, CONTROL, change);
}

/** Takes back those of its vehicles that are free. */
export async function reopen(ledger: Ledger<CampaignState>, tx: Transaction, actor: string): Promise<void> {
  if (!ledger.fleet.isFinished) return;
  ledger.record('', actor, { $case: 'ending', ending: { finished: false, reason: '' } });
  for (const member of ledger.fleet.members.values())
    await takeIfFree(ledger, tx, member, CONTROL, 'The campaign was reopened.');
}
