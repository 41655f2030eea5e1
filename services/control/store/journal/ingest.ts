import type { Event, Observation } from '#proto/events';
import { admitEvent } from '#lib/fleet/admit-event';
import type { PlainTransaction } from '../database/plain.js';
import { withdrawObservations } from '#services/control/archive/observations/observation-store';
import { storeReadings } from '#services/control/archive/observations/store-readings';
import { insertFixes } from '#services/control/operations/vehicles/track-store';
import type { CampaignState } from './campaign-state.js';
import { storedIds } from './event-store.js';
import type { Ledger } from '#lib/fleet/ledger';
import { correctedByLog } from '#lib/fleet/clock/unlinked-readings';

/** Appends the events that are new, and of their readings those that are new. Returns how many readings that is. */
export async function admit(
  ledger: Ledger<CampaignState>,
  tx: PlainTransaction,
  events: readonly Event[],
): Promise<number> {
  const { name } = ledger.fleet.campaign;
  const known = await storedIds(
    tx,
    name,
    events.map(({ id }) => id),
  );
  const fresh = events
    .filter(({ id }) => !known.has(id) && known.add(id))
    .map((event) => correctedByLog(ledger.fleet, event));
  const readingsOf = ({ body }: Event): Observation[] =>
    body?.$case === 'readings' ? body.readings.items : [];
  const unlinked = new Set(fresh.filter(({ vehicle }) => !vehicle).flatMap(readingsOf));
  const replaced = fresh.flatMap(({ body }) => (body?.$case === 'readings' ? body.readings.replaces : []));
  // No reading may ever follow a file's last, to show that it was no spike.
  const isComplete = fresh.every(({ id }) => id.startsWith('import/'));
  const stored = await storeReadings(
    ledger,
    tx,
    fresh.flatMap(readingsOf),
    new Set(replaced),
    unlinked,
    isComplete,
  );
  await insertFixes(tx, name, fresh);

  // These are the only submitted events that are about no vehicle or platform.
  for (const event of fresh)
    if (['refit', 'progress'].includes(event.body?.$case ?? '') && !event.vehicle) ledger.append(event);
  const withdrawn = fresh.flatMap((event) => admitEvent(ledger, event, (item) => stored.get(item)));
  await withdrawObservations(tx, name, withdrawn);
  return stored.size;
}
