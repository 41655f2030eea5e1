import { amend, AMENDING_KINDS, type Amendments, noAmendments } from '#lib/campaign/field-amendments';
import type { Transaction } from '#services/control/store/database/database';
import { findEvents } from '#services/control/store/journal/event-store';

/** Amendments are few and have no table: they are folded from the journal, as the model service folds them. */
export async function readAmendments(tx: Transaction, campaign: string): Promise<Amendments> {
  const amendments = noAmendments();
  for (const event of await findEvents(tx, campaign, { kind: { in: AMENDING_KINDS } }))
    amend(amendments, event);
  return amendments;
}
