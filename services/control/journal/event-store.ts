import { isoTime } from '#lib/api/views';
import { Event } from '#proto/events';
import type { Transaction } from '../database/database.js';
import { ofCampaign } from '../database/of-campaign.js';

const PAGE = 200;

export async function insertEvents(
  tx: Transaction,
  campaign: string,
  events: readonly Event[],
): Promise<void> {
  await tx.journalEntry.createMany({
    data: events.map((event) => ({
      campaign,
      seq: event.seq,
      id: event.id,
      kind: event.body?.$case ?? 'unknown',
      time: isoTime(event.time),
      receivedAt: isoTime(event.receivedAt),
      event: Event.encode(event).finish(),
    })),
  });
}

export async function storedIds(tx: Transaction, campaign: string, ids: string[]): Promise<Set<string>> {
  // A look-up per id. Given a list, the planner scans the campaign's journal until its statistics catch up.
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT entry.id FROM json_array_elements_text(${JSON.stringify(ids)}::json) AS wanted,
      LATERAL (SELECT id FROM journal WHERE ${ofCampaign(campaign)} AND id = wanted LIMIT 1) entry`;
  return new Set(rows.map(({ id }) => id));
}

export async function readEvent(tx: Transaction, campaign: string, seq: bigint): Promise<Event | undefined> {
  const row = await tx.journalEntry.findUnique({
    where: { campaign_seq: { campaign, seq } },
    select: { event: true },
  });
  return row ? Event.decode(row.event) : undefined;
}

export async function* readEvents(tx: Transaction, campaign: string, after: number): AsyncGenerator<Event> {
  for (let from = after, count = PAGE; count === PAGE; from += PAGE) {
    const where = { campaign, seq: { gt: from, lte: from + PAGE } };
    const rows = await tx.journalEntry.findMany({ where, orderBy: { seq: 'asc' }, select: { event: true } });
    count = rows.length;
    for (const row of rows) yield Event.decode(row.event);
  }
}
