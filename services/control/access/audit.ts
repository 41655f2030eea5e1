import type { Transaction } from '../database/database.js';

/** Records an action that belongs to no campaign's journal. */
export async function audit(tx: Transaction, actor: string, action: string): Promise<void> {
  await tx.auditEntry.createMany({ data: [{ actor, action }] });
}
