import type { Event } from '#proto/events';
import type { RenewLeasesRequest, RenewLeasesResponse } from '#proto/journal';
import { metrics } from '#runtime/service/metrics';
import type { Database } from '../database/database.js';
import type { PlainTransaction } from '../database/plain.js';

export async function renewLeases(
  database: Database,
  { service, holder, address, seconds, take, release }: RenewLeasesRequest,
): Promise<RenewLeasesResponse> {
  const [{ table }] = await database.$queryRaw<{ table: RenewLeasesResponse }[]>`
    SELECT renew_leases(${service}, ${holder}, ${address}, ${seconds}::float8, ${take}::text[], ${release}::text[]) AS "table"`;
  return table;
}

/** The fence: leaves out what was decided under a lease that has since ended. */
export async function unfenced(tx: PlainTransaction, events: readonly Event[]): Promise<readonly Event[]> {
  const epochs = [...new Set(events.flatMap(({ lease }) => lease ?? []))];
  if (epochs.length === 0) return events;
  const rows = await tx.$queryRaw<
    { epoch: bigint }[]
  >`SELECT epoch FROM leases WHERE epoch = ANY(${epochs}::bigint[])`;
  const standing = new Set(rows.map(({ epoch }) => Number(epoch)));
  const kept = events.filter(({ lease }) => lease === undefined || standing.has(lease));
  metrics.fenced.inc(events.length - kept.length);
  return kept;
}

/** For a process that knows that it is the only one, and so need not wait for a killed one's leases to run out. */
export async function forgetReplicas(database: Database): Promise<void> {
  await database.$executeRaw`WITH gone AS (DELETE FROM replicas) DELETE FROM leases`;
}
