import { amend, AMENDING_KINDS, type Amendments, noAmendments } from '#lib/campaign/field-amendments';
import { Event } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';

/** Amendments are few and have no table: they are folded from the journal, as the model service folds them. */
export async function readAmendments(tx: Transaction, campaign: string): Promise<Amendments> {
  const rows = await tx.journalEntry.findMany({
    where: { campaign, kind: { in: AMENDING_KINDS } },
    orderBy: { seq: 'asc' },
    select: { event: true },
  });
  const amendments = noAmendments();
  for (const { event } of rows) amend(amendments, Event.decode(event));
  return amendments;
}
