import { type StoredObservation, storedTime } from '#lib/data/blocks/block';
import { OPERATOR, type Rejections } from '#lib/data/quality/rejections';
import { FLAG } from '#lib/data/quality/usable-values';
import { Selector } from '#lib/data/selections/selector';
import type { Rejection } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import { findHeads, mayHold } from '../blocks/read-blocks.js';
import { rewriteBlocks } from '../blocks/write-blocks.js';

/** Brings the stored flags of a stretch of readings into line with the rejections that stand. */
export async function markRejected(
  tx: Transaction,
  campaign: string,
  rejections: Rejections,
  { platform, from, to }: Pick<Rejection, 'platform' | 'from' | 'to'>,
): Promise<void> {
  const marked = (reading: StoredObservation): StoredObservation => {
    if (reading.time < storedTime(from) || reading.time > storedTime(to)) return reading;
    // A reading from before quality control has no findings at all, which means that it was not evaluated.
    const findings =
      reading.quality?.findings.filter(({ test }) => test !== OPERATOR) ??
      Object.keys(reading.values).map((quantity) => ({
        quantity,
        test: 'grossRange',
        flag: FLAG.notEvaluated,
      }));
    return { ...reading, ...rejections.marked({ ...reading, quality: { findings } }) };
  };
  const heads = await findHeads(tx, campaign, mayHold(new Selector({ platform: [platform], from, to })));
  await rewriteBlocks(tx, campaign, heads, (readings) => readings.map(marked));
}
