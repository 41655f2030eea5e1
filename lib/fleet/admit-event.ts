import type { Event, Observation } from '#proto/events';
import { CommandDesk } from './commanding/command-desk.js';
import { ONBOARD } from './commanding/commands.js';
import type { Ledger } from './ledger.js';

/**
 * Appends a submitted event that is not yet in the journal, with those of its readings that were new, as they were stored.
 * Returns the ids of readings that must not stay stored: a digest's, once the full data is here.
 */
export function admitEvent(
  ledger: Ledger,
  event: Event,
  asStored: (item: Observation) => Observation | undefined,
): string[] {
  if (event.body?.$case !== 'readings') {
    new CommandDesk(ledger).admit(event);
    return [];
  }
  const { readings } = event.body;
  const digests = ledger.fleet.members.get(event.vehicle)?.state.digests;
  const fresh = readings.items.map(asStored).filter((item) => item !== undefined);
  const overtaken = fresh.filter(({ time }) => digests?.isOvertaken(readings, time));
  const items = fresh.filter((item) => !overtaken.includes(item));
  const replaces = digests?.replacedBy(readings) ?? [];
  // Full data that had all come by another link still shows how far the agent's upload has got.
  const time =
    readings.source === ONBOARD
      ? Math.max(...readings.items.map((item) => item.time), event.time)
      : event.time;
  if (items.length > 0 || readings.source === ONBOARD) {
    ledger.append({
      ...event,
      time,
      body: { $case: 'readings', readings: { ...readings, items, replaces } },
    });
  }
  return [...replaces, ...overtaken.map(({ id }) => id)];
}
