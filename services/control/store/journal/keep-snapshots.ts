import { messageOf } from '#lib/core/input-error';
import { coalesce } from '#runtime/service/coalesce';
import type { Teardown } from '#runtime/service/teardown';
import { Workshop } from '#runtime/work/workshop';
import type { Services } from '#services/control/web/http/api';
import { dueForSnapshot, renewSnapshot } from './snapshot-store.js';

/** Milliseconds. */
const LOOK_EVERY = 5000;
/** Seconds, for a first snapshot of a long journal. */
const LONGEST = 3600;

/** Renews the fleets' snapshots, on a thread of its own wherever this one carries commands. */
export function keepSnapshots({ database, databaseUrl, office, log }: Services, teardown: Teardown): void {
  const workshop =
    office && teardown.add(new Workshop(new URL('./snapshot-thread.js', import.meta.url), databaseUrl));
  const complain = (error: unknown): void => log.debug(`A snapshot is waiting: ${messageOf(error)}`);
  const renew = (campaign: string): Promise<unknown> =>
    workshop?.run({ owner: 'snapshots', seconds: LONGEST }, (ask) => ask(campaign)) ??
    renewSnapshot(database, campaign);
  const round = coalesce(async () => {
    for (const campaign of await dueForSnapshot(database)) await renew(campaign).catch(complain);
  });
  teardown.every(LOOK_EVERY, () => void round().catch(complain));
}
