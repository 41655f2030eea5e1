// The table of which campaign holds which vehicle. A vehicle is known by the identities of its links.
import { randomUUID } from 'node:crypto';
import type { Identity } from '#lib/campaign/link-spec';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Latch } from '#lib/fleet/commanding/hold';
import type { Holder } from '#proto/events';
import type { Transaction } from './database/database.js';

type Row = Holder & Identity & { latch: string | null };

export function identitiesOf({ simulated }: { simulated?: boolean }, { links }: CampaignVehicle): Identity[] {
  // A rehearsal's links lead only to its own simulator.
  return simulated ? [] : links.flatMap(({ identities }) => identities);
}

/** Until the transaction ends, nobody else can take or let go of a vehicle. */
export async function lockHolds(tx: Transaction): Promise<void> {
  await tx.$executeRaw`LOCK TABLE holds IN EXCLUSIVE MODE`;
}

async function rowsAbout(tx: Transaction, identities: readonly Identity[]): Promise<Row[]> {
  if (identities.length === 0) return [];
  const rows = await tx.hold.findMany({
    where: { address: { in: identities.map(({ address }) => address) } },
  });
  return rows.filter((row) =>
    identities.some(
      ({ address, system }) =>
        address === row.address && (system === row.system || system === 0 || row.system === 0),
    ),
  );
}

/** The other campaign that holds this vehicle, if one does. */
export async function rivalOf(
  tx: Transaction,
  campaign: string,
  identities: readonly Identity[],
): Promise<Holder | undefined> {
  const row = (await rowsAbout(tx, identities)).find(
    (each) => each.latch === null && each.campaign !== campaign,
  );
  return row && { campaign: row.campaign, vehicle: row.vehicle };
}

/** For a vehicle that has no rival. Resolves to the latch that was left for whoever took it next. */
export async function enterHold(
  tx: Transaction,
  holder: Holder,
  identities: readonly Identity[],
): Promise<Latch | undefined> {
  const waiting = (await rowsAbout(tx, identities)).filter(({ latch }) => latch !== null);
  await tx.hold.deleteMany({
    where: { OR: [holder, ...waiting].map(({ campaign, vehicle }) => ({ campaign, vehicle })) },
  });
  await tx.hold.createMany({
    data: identities.map((identity) => ({ ...holder, ...identity })),
    skipDuplicates: true,
  });
  return (['unconfirmed', 'latched'] as const).find((latch) => waiting.some((row) => row.latch === latch));
}

/** With a latch, the rows stay for the next holder. */
export async function leaveHold(tx: Transaction, holder: Holder, latch?: Latch): Promise<void> {
  const where = { ...holder, latch: null };
  await (latch ? tx.hold.updateMany({ where, data: { latch } }) : tx.hold.deleteMany({ where }));
}

/** Keeps the latches that a campaign has left, under a name that no campaign has. */
export async function orphanLatches(tx: Transaction, campaign: string): Promise<void> {
  const data = { campaign: `${campaign}, deleted ${randomUUID()}` };
  await tx.hold.updateMany({ where: { campaign, latch: { not: null } }, data });
}
