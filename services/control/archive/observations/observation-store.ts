import type { StoredObservation } from '#lib/data/blocks/block';
import { areDifferent } from '#lib/data/quality/reused-ids';
import type { Observation } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { type Filing, findIds } from '../blocks/find-ids.js';
import { inPages, loadBlocks } from '../blocks/read-blocks.js';
import { addition, FULL, joinLoose, rewriteBlocks } from '../blocks/write-blocks.js';
import { counting } from './series-store.js';

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Those that are not stored yet, and those whose ids are taken by other readings. Of several with one id, the first has it. */
export async function unstored(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
): Promise<{ fresh: Observation[]; clashing: Observation[]; filing: Filing }> {
  const wanted = new Set(items.map(({ id }) => id));
  const filing = await findIds(tx, campaign, wanted);
  const known = new Map<string, Observation>();
  for (const page of inPages(filing.heads))
    for (const { block } of await loadBlocks(tx, campaign, page))
      block.ids.forEach((id, k) => wanted.has(id) && known.set(id, block.reading(k)));
  const [fresh, clashing]: Observation[][] = [[], []];
  for (const item of items) {
    const holder = known.get(item.id);
    if (!holder) known.set(item.id, fresh[fresh.push(item) - 1]);
    else if (areDifferent(item, holder)) clashing.push(item);
  }
  return { fresh, clashing, filing };
}

export async function insertObservations(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
  { lastOrdinal, uses }: Filing,
): Promise<void> {
  const numbered = items.map(
    ({ id, platform, time, lat, lon, depth, values, quality, stamp }, k): StoredObservation => ({
      ordinal: lastOrdinal + 1 + k,
      id,
      platform,
      time,
      lat,
      lon,
      depth,
      values,
      quality,
      stamp,
    }),
  );
  const { statements, loose } = addition(campaign, numbered, uses);
  await tx.$executeRaw`WITH ${statements} ${counting(campaign, items)}`;
  // One reading in FULL has its platform's small blocks joined. The golden ratio spreads those over platforms that take turns.
  const due = numbered
    .filter(({ ordinal }) => (ordinal * GOLDEN) % 1 < 1 / FULL)
    .map(({ platform }) => platform);
  await joinLoose(
    tx,
    campaign,
    loose.filter((platform) => due.includes(platform)),
  );
}

export async function withdrawObservations(
  tx: PlainTransaction,
  campaign: string,
  ids: string[],
): Promise<void> {
  const withdrawn: Observation[] = [];
  await changeById(tx, campaign, new Set(ids), (reading) => void withdrawn.push(reading));
  if (withdrawn.length > 0) await tx.$executeRaw`${counting(campaign, withdrawn, -1)}`;
}

export function updateFindings(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
): Promise<void> {
  const qualities = new Map(items.map(({ id, quality }) => [id, quality]));
  return changeById(tx, campaign, new Set(qualities.keys()), (reading) => ({
    ...reading,
    quality: qualities.get(reading.id),
  }));
}

/** A reading for which `change` returns nothing is removed. */
async function changeById(
  tx: PlainTransaction,
  campaign: string,
  ids: ReadonlySet<string>,
  change: (reading: StoredObservation) => StoredObservation | undefined,
): Promise<void> {
  if (ids.size === 0) return;
  await rewriteBlocks(tx, campaign, (await findIds(tx, campaign, ids)).heads, (readings) =>
    readings.some(({ id }) => ids.has(id))
      ? readings.flatMap((reading) => (ids.has(reading.id) ? (change(reading) ?? []) : reading))
      : readings,
  );
}
