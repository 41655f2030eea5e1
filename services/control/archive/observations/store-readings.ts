import { qualityControlOf } from '#lib/campaign/quality-of';
import { withOwnId } from '#lib/data/quality/reused-ids';
import { inBatches } from '#lib/fleet/events';
import type { Ledger } from '#lib/fleet/ledger';
import { FLAG } from '#lib/data/quality/usable-values';
import { futureTest } from '#lib/fleet/clock/unlinked-readings';
import { newParts } from '#lib/protocols/imc/sample-ids';
import type { Observation } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Filing } from '../blocks/find-ids.js';
import { neighboursOf, storedAround } from './neighbours.js';
import { insertObservations, unstored, updateFindings } from './observation-store.js';

/**
 * Flags and stores the readings that are new, and maps each of those to its flagged copy. Readings that
 * they replace, such as a digest's, are not their neighbours. Only the times of the `unlinked` are in doubt.
 */
export async function storeReadings(
  ledger: Ledger<CampaignState>,
  tx: PlainTransaction,
  items: readonly Observation[],
  replaced: ReadonlySet<string>,
  unlinked: ReadonlySet<Observation>,
  isComplete: boolean,
): Promise<Map<Observation, Observation>> {
  const { campaign, trails } = ledger.fleet;
  const { name } = campaign;
  if (items.length === 0) return new Map();
  const { originals, filing } = await sortOutIds(ledger, tx, items, unlinked);
  const unknown = [...originals.keys()];
  if (unknown.length === 0) return new Map();
  const testTime = futureTest(ledger.fleet, ledger.now);
  const control = qualityControlOf(campaign, (reading, quantity) =>
    unlinked.has(reading) ? testTime(reading, quantity) : FLAG.pass,
  );
  const stands = ({ id }: Observation): boolean => !replaced.has(id);
  let stored = (await neighboursOf(tx, ledger.fleet, unknown)).filter(stands);
  const parts = newParts(unknown, stored);
  const fresh = [...parts.values()];
  if (fresh.length === 0) return new Map();
  const history = control.flatHistory(fresh, stored);
  if (history > 0) stored = (await storedAround(tx, name, fresh, history)).filter(stands);
  const { flagged, revised } = control.judge(fresh, stored, { isComplete });
  const marked = (reading: Observation): Observation => trails.rejections.marked(reading);
  await insertObservations(tx, name, flagged.map(marked), filing);
  await updateFindings(
    tx,
    name,
    revised.map(({ reading }) => marked(reading)),
  );
  for (const changes of inBatches(revised))
    ledger.record('', 'quality control', { $case: 'revisions', revisions: { changes } });
  return new Map([...parts.keys()].map((item, k) => [originals.get(item) ?? item, flagged[k]]));
}

/**
 * Maps each reading that is to be stored to the one that was given. A link's that reuses an id gets one of its own.
 * Anyone else is promised that an id is stored once, so theirs is only journalled.
 */
async function sortOutIds(
  ledger: Ledger<CampaignState>,
  tx: PlainTransaction,
  items: readonly Observation[],
  unlinked: ReadonlySet<Observation>,
): Promise<{ originals: Map<Observation, Observation>; filing: Filing }> {
  const { name } = ledger.fleet.campaign;
  const { fresh, clashing, filing } = await unstored(tx, name, items);
  const renamed = new Map(
    clashing.filter((item) => !unlinked.has(item)).map((item) => [withOwnId(item), item]),
  );
  const kept = renamed.size > 0 ? (await unstored(tx, name, [...renamed.keys()])).fresh : [];
  for (const [reused, areStored] of [
    [kept, true],
    [clashing.filter((item) => unlinked.has(item)), false],
  ] as const)
    for (const batch of inBatches(reused))
      ledger.record('', 'quality control', { $case: 'reusedIds', reusedIds: { items: batch, areStored } });
  return { originals: new Map([...fresh, ...kept].map((item) => [item, renamed.get(item) ?? item])), filing };
}
