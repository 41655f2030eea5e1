import { isoTime } from '#lib/api/views';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { Event } from '#proto/events';
import { decodeEvent, encodeEvent } from '#runtime/journal/decode-event';
import type { Transaction } from '../database/database.js';
import type { Prisma } from '../database/generated/client.js';
import { ofCampaign } from '../database/of-campaign.js';
import type { PlainTransaction } from '../database/plain.js';

/** Events in a page, and the bytes at which one is cut short. */
const PAGE = { events: 500, bytes: 1_000_000 };

/** Appends events and moves the campaign's head, in one statement. Resolves to the events as they are stored. */
export async function appendEvents(
  tx: PlainTransaction,
  campaign: string,
  events: readonly Event[],
): Promise<Uint8Array[]> {
  if (events.length === 0) return [];
  const encoded = events.map(encodeEvent);
  let end = 0;
  const entries = events.map(({ seq, id, body, time, receivedAt }, k) => {
    const { length } = encoded[k];
    const start = 1 + (end += length) - length;
    return {
      seq,
      id,
      kind: body?.$case ?? 'unknown',
      time: isoTime(time),
      received: isoTime(receivedAt),
      start,
      length,
    };
  });
  const definitionSeq = events.findLast(({ body }) => body?.$case === 'definition')?.seq ?? 0;
  await tx.$executeRaw`
    WITH appended AS (
      INSERT INTO journal (campaign, seq, id, kind, time, received_at, event)
      SELECT ${campaign}, seq, id, kind, time, received, substr(${concatBytes(encoded)}::bytea, start, length)
      FROM json_to_recordset(${JSON.stringify(entries)}::json)
        AS entry (seq bigint, id text, kind text, time timestamptz, received timestamptz, start integer, length integer)
    )
    UPDATE campaigns
    SET head = ${entries[entries.length - 1].seq}::bigint, definition_seq = greatest(definition_seq, ${definitionSeq}::bigint)
    WHERE name = ${campaign}`;
  return encoded;
}

export async function storedIds(tx: PlainTransaction, campaign: string, ids: string[]): Promise<Set<string>> {
  // A look-up per id. Given a list, the planner scans the campaign's journal until its statistics catch up.
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT entry.id FROM json_array_elements_text(${JSON.stringify(ids)}::json) AS wanted,
      LATERAL (SELECT id FROM journal WHERE ${ofCampaign(campaign)} AND id = wanted LIMIT 1) entry`;
  return new Set(rows.map(({ id }) => id));
}

export async function readEvent(
  tx: PlainTransaction,
  campaign: string,
  seq: bigint,
): Promise<Event | undefined> {
  const rows = await tx.$queryRaw<{ event: Uint8Array }[]>`
    SELECT event FROM journal WHERE campaign = ${campaign} AND seq = ${seq}::bigint`;
  return rows.map(({ event }) => Event.decode(event)).at(0);
}

/** A campaign's events whose entries match, in order. */
export async function findEvents(
  tx: Transaction,
  campaign: string,
  where: Prisma.JournalEntryWhereInput,
): Promise<Event[]> {
  const rows = await tx.journalEntry.findMany({
    where: { ...where, campaign },
    orderBy: { seq: 'asc' },
    select: { event: true },
  });
  return rows.map(({ event }) => Event.decode(event));
}

/** The encoded events after a position, up to where the journal ended when the last page was read. */
export async function* readPages(
  tx: PlainTransaction,
  campaign: string,
  after: number,
): AsyncGenerator<Uint8Array[]> {
  for (let from = after, isFull = true; isFull;) {
    // One row, since Prisma takes longer over a row than its event takes to decode.
    const [{ lengths, content }] = await tx.$queryRaw<{ lengths: number[] | null; content: Uint8Array }[]>`
      SELECT json_agg(length ORDER BY seq) AS lengths, string_agg(event, ''::bytea ORDER BY seq) AS content
      FROM (
        SELECT seq, event, length(event), sum(length(event)) OVER (ORDER BY seq) AS total FROM journal
        WHERE ${ofCampaign(campaign)} AND seq > ${from}::bigint AND seq <= ${from + PAGE.events}::bigint
      ) entry
      WHERE total - length < ${PAGE.bytes}::integer`;
    if (!lengths) return;
    let end = 0;
    yield lengths.map((length) => content.subarray(end, (end += length)));
    from += lengths.length;
    isFull = lengths.length === PAGE.events || content.length >= PAGE.bytes;
  }
}

export async function* readEvents(
  tx: PlainTransaction,
  campaign: string,
  after: number,
): AsyncGenerator<Event> {
  for await (const page of readPages(tx, campaign, after)) for (const bytes of page) yield decodeEvent(bytes);
}
