import { messageOf } from '#lib/input-error';
import type { Event } from '#proto/events';
import type { Bus } from '#runtime/bus/bus';
import type { Log } from '#runtime/log';
import type { Closable } from '#runtime/teardown';
import { Trouble } from '#runtime/trouble';
import { admitEvent } from '#lib/fleet/admit-event';
import type { Transaction } from '../database/database.js';
import { withdrawObservations } from '../observations/observation-store.js';
import { storeReadings } from '../observations/store-readings.js';
import { NotFound } from '#lib/fleet/refusals';
import { insertFixes } from '../vehicles/track-store.js';
import { storedIds } from './event-store.js';
import type { Journal } from './journal.js';
import type { Ledger } from '#lib/fleet/ledger';

/** Moves submitted events from the bus into the journals. */
export function startIngest(bus: Bus, journal: Journal, log: Log): Promise<Closable> {
  const trouble = new Trouble(log, 'Cannot write to the journal');
  return bus.consume(async (events) => {
    for (const campaign of new Set(events.map((event) => event.campaign))) {
      const own = events.filter((event) => event.campaign === campaign);
      try {
        await journal.write(campaign, (ledger, tx) => admit(ledger, tx, own), {
          settles: own.map(({ id }) => id),
        });
        trouble.clear();
      } catch (error) {
        trouble.report(messageOf(error));
        // Left unsettled, events for an unknown campaign stay in their sender's spool and hold up no others here.
        if (!(error instanceof NotFound)) throw error;
      }
    }
  });
}

/** Appends the events that are new, and of their readings those that are new. Returns how many readings that is. */
export async function admit(ledger: Ledger, tx: Transaction, events: readonly Event[]): Promise<number> {
  const { name } = ledger.fleet.campaign;
  const known = await storedIds(
    tx,
    name,
    events.map(({ id }) => id),
  );
  const fresh = events.filter(({ id }) => !known.has(id) && known.add(id));
  const readings = fresh.flatMap(({ body }) => (body?.$case === 'readings' ? body.readings.items : []));
  const replaced = fresh.flatMap(({ body }) => (body?.$case === 'readings' ? body.readings.replaces : []));
  const stored = await storeReadings(ledger, tx, readings, new Set(replaced));
  await insertFixes(tx, name, fresh);

  // The result of a refit is the one submitted event that is about no vehicle or platform.
  for (const event of fresh) if (event.body?.$case === 'refit' && !event.vehicle) ledger.append(event);
  const withdrawn = fresh.flatMap((event) => admitEvent(ledger, event, (item) => stored.get(item)));
  await withdrawObservations(tx, name, withdrawn);
  return stored.size;
}
