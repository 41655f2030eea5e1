import { messageOf } from '#lib/core/input-error';
import { CONTROL } from '#lib/fleet/commanding/commands';
import { identitiesOf } from '#services/control/store/holds';
import type { Services } from '#services/control/web/http/api';
import { takeIfFree } from './holding.js';

/**
 * Enters the vehicles of campaigns that are older than the table of holds, or newly restored. Of several that share one,
 * it goes to whichever commanded it last, or else to the one whose settings are newest.
 */
export async function enterStoredHolds({
  database,
  journal,
  log,
}: Pick<Services, 'database' | 'journal' | 'log'>): Promise<void> {
  const rows = await database.campaign.findMany({ where: { hasHolds: false }, orderBy: { name: 'asc' } });
  const [claims, opened] = [[] as { campaign: string; vehicle: string; rank: number[] }[], [] as string[]];
  for (const { name, isResting } of rows) {
    try {
      if (!isResting)
        await journal.read(name, ({ campaign, members }) => {
          for (const { vehicle, state } of members.values()) {
            const rank = [state.commands.at(-1)?.history[0].time ?? 0, campaign.definedAt];
            if (state.isHeld && identitiesOf(campaign, vehicle).length > 0)
              claims.push({ campaign: name, vehicle: state.name, rank });
          }
        });
      opened.push(name);
    } catch (error) {
      // One that cannot be opened must not keep the others' links closed.
      log.debug(`The vehicles of ${name} are waiting: ${messageOf(error)}`);
    }
  }
  claims.sort((a, b) => b.rank[0] - a.rank[0] || b.rank[1] - a.rank[1]);
  for (const { campaign, vehicle } of claims)
    await journal.write(campaign, async (ledger, tx) => {
      const member = ledger.fleet.members.get(vehicle);
      if (member?.state.isHeld) await takeIfFree(ledger, tx, member, CONTROL, '');
    });
  if (opened.length > 0)
    await database.campaign.updateMany({ where: { name: { in: opened } }, data: { hasHolds: true } });
}
