import { inBatches } from '#lib/fleet/events';
import type { Ledger } from '#lib/fleet/ledger';
import { QualityControl } from '#lib/data/quality/quality-control';
import { FLAG } from '#lib/data/quality/usable-values';
import { futureTest } from '#lib/fleet/clock/unlinked-readings';
import { newParts } from '#lib/protocols/imc/sample-ids';
import type { Observation } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { neighboursOf, storedAround } from './neighbours.js';
import { insertObservations, unstored, updateFindings } from './observation-store.js';

/**
 * Flags and stores the readings that are new, and maps each of those to its flagged copy. Readings that
 * they replace, such as a digest's, are not their neighbours. Only the times of the `unlinked` are in doubt.
 */
export async function storeReadings(
  ledger: Ledger<CampaignState>,
  tx: Transaction,
  items: readonly Observation[],
  replaced: ReadonlySet<string>,
  unlinked: ReadonlySet<Observation>,
): Promise<Map<Observation, Observation>> {
  const { name, settings, frame } = ledger.fleet.campaign;
  const unknown = items.length > 0 ? await unstored(tx, name, items) : [];
  if (unknown.length === 0) return new Map();

  const testTime = futureTest(ledger.fleet, ledger.now);
  const control = new QualityControl(settings.quality, frame.origin, (reading, quantity) =>
    unlinked.has(reading) ? testTime(reading, quantity) : FLAG.pass,
  );
  const stands = ({ id }: Observation): boolean => !replaced.has(id);
  let stored = (await neighboursOf(tx, ledger.fleet, unknown)).filter(stands);
  const parts = newParts(unknown, stored);
  const fresh = [...parts.values()];
  if (fresh.length === 0) return new Map();
  const history = control.flatHistory(fresh, stored);
  if (history > 0) stored = (await storedAround(tx, name, fresh, history)).filter(stands);
  const { flagged, revised } = control.judge(fresh, stored);
  await insertObservations(tx, name, flagged);

  await updateFindings(
    tx,
    name,
    revised.map(({ reading }) => reading),
  );
  for (const changes of inBatches(revised))
    ledger.record('', 'quality control', { $case: 'revisions', revisions: { changes } });
  return new Map([...parts.keys()].map((item, k) => [item, flagged[k]]));
}
