import type { Transaction } from '#services/control/store/database/database';

/** Records an action that belongs to no campaign's journal. */
export async function audit(tx: Transaction, actor: string, action: string): Promise<void> {
  await tx.auditEntry.createMany({ data: [{ actor, action }] });
}
