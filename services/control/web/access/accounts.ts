// Users and API tokens are both accounts. They share one set of names, since the journal knows them by name alone.
import type { AccountView } from '#lib/api/people';
import type { Role } from '#lib/api/roles';
import { PilotInCharge } from '#lib/fleet/commanding/pilot-in-charge';
import { Conflict } from '#lib/core/refusals';
import type { Database, Transaction } from '#services/control/store/database/database';
import type { Services } from '../http/api.js';

/** The services' own names in the journal. */
const RESERVED = ['control', 'gateway', 'model', 'planner', 'onboard'];

export function toAccountView(row: { name: string; role: string; createdAt: Date }): AccountView {
  return { name: row.name, role: row.role as Role, createdAt: row.createdAt.toISOString() };
}

/** Makes changes one at a time, and none that leaves no admin. */
export function changeAccounts<T>(database: Database, change: (tx: Transaction) => Promise<T>): Promise<T> {
  return database.$transaction(
    async (tx) => {
      await tx.$executeRaw`LOCK TABLE users IN SHARE ROW EXCLUSIVE MODE`;
      const result = await change(tx);
      const where = { role: 'admin' };
      if ((await tx.user.count({ where })) + (await tx.token.count({ where })) === 0)
        throw new Conflict('That would leave no admin. Add another first.');
      return result;
    },
    { maxWait: 20_000, timeout: 20_000 },
  );
}

export async function requireFreeName(tx: Transaction, name: string): Promise<void> {
  if (RESERVED.includes(name.toLowerCase()))
    throw new Conflict(`"${name}" is the name of one of Halocline's services. Choose another.`);
  const taken = await tx.$queryRaw<{ kind: string; name: string }[]>`
    SELECT 'user' AS kind, name FROM users WHERE lower(name) = lower(${name})
    UNION ALL SELECT 'token', name FROM tokens WHERE lower(name) = lower(${name})`;
  if (taken.length > 0)
    throw new Conflict(`There is already a ${taken[0].kind} "${taken[0].name}". Choose another name.`);
}

export async function mayPilot(tx: Transaction, name: string): Promise<boolean> {
  const where = { name, role: { not: 'viewer' } };
  return (await tx.user.count({ where })) + (await tx.token.count({ where })) > 0;
}

/** Frees the vehicles of someone who can no longer command them, and drops their requests. */
export async function relieve({ database, journal }: Services, name: string, admin: string): Promise<void> {
  for (const campaign of await database.campaign.findMany()) {
    await journal.write(campaign.name, (ledger) => {
      for (const [vehicle, { state }] of ledger.fleet.members) {
        const charge = new PilotInCharge(ledger, vehicle, admin, true);
        if (state.pilot?.name === name) charge.release();
        else if (state.pilot?.requests.includes(name)) charge.decline(name);
      }
    });
  }
}
