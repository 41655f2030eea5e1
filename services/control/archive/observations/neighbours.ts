import { NEIGHBOURS } from '#lib/data/quality/qartod';
import { OPERATOR } from '#lib/data/quality/rejections';
import type { Finding, Observation } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { CampaignState } from '#services/control/store/journal/campaign-state';

/** Bounds the work for one batch, however scattered its times or dense the stored readings. */
const MAX_ROWS = 20_000;
/** A neighbour's own flags depend on its other neighbour. */
const REACH = 2 * NEIGHBOURS.time;
/** Enough, on either side, to find a few of each quantity among a vehicle's several sensors. */
const NEAREST = 64;

interface Span {
  platform: string;
  first: number;
  last: number;
}

/** As `storedAround` with no history. It takes no query where the readings come in order, as a live vehicle's do. */
export async function neighboursOf(
  tx: PlainTransaction,
  { campaign, latest }: CampaignState,
  items: readonly Observation[],
): Promise<Observation[]> {
  const firsts = new Map<string, number>();
  for (const { platform, time } of items) firsts.set(platform, Math.min(time, firsts.get(platform) ?? time));
  const known = new Map(
    Array.from(firsts, ([platform, time]) => [platform, latest.around(platform, time, REACH, NEAREST)]),
  );
  const rest = items.filter(({ platform }) => !known.get(platform));
  const stored = rest.length > 0 ? await storedAround(tx, campaign.name, rest, 0) : [];
  return stored.concat([...known.values()].flatMap((readings) => readings ?? []));
}

/** The stored readings of the same platforms, among and around the given ones in time. `history` is in seconds. */
export async function storedAround(
  tx: PlainTransaction,
  campaign: string,
  items: readonly Observation[],
  history: number,
): Promise<Observation[]> {
  const spans = spansOf(items);
  const share = Math.max(4, Math.floor(MAX_ROWS / spans.length));
  const side = Math.min(share, NEAREST);
  const rows = await tx.$queryRaw<(Observation & { findings: Finding[] | null })[]>`
    SELECT DISTINCT ON (o.id) o.id, o.platform, extract(epoch FROM o.time)::float8 AS time, lat, lon, depth, "values", findings
    FROM json_to_recordset(${JSON.stringify(spans)}::json) AS span (platform text, first float8, last float8),
    LATERAL (
      (SELECT * FROM observations WHERE ${ofCampaign(campaign)} AND platform = span.platform
         AND time >= to_timestamp(span.first - ${REACH + history}::float8) AND time < to_timestamp(span.first)
       ORDER BY time DESC LIMIT ${history > 0 ? share : side})
      UNION ALL
      (SELECT * FROM observations WHERE ${ofCampaign(campaign)} AND platform = span.platform
         AND time BETWEEN to_timestamp(span.first) AND to_timestamp(span.last)
       ORDER BY time LIMIT ${share})
      UNION ALL
      (SELECT * FROM observations WHERE ${ofCampaign(campaign)} AND platform = span.platform
         AND time > to_timestamp(span.last) AND time <= to_timestamp(span.last + ${REACH}::float8)
       ORDER BY time LIMIT ${side})
    ) o`;
  return rows.map(({ findings, ...reading }) => ({
    ...reading,
    quality: { findings: findings?.filter(({ test }) => test !== OPERATOR) ?? [] },
  }));
}

function spansOf(items: readonly Observation[]): Span[] {
  const spans: Span[] = [];
  const latest = new Map<string, Span>();
  for (const { platform, time } of items.toSorted((a, b) => a.time - b.time)) {
    const span = latest.get(platform);
    if (span && time - span.last <= NEIGHBOURS.time) span.last = time;
    else latest.set(platform, spans[spans.push({ platform, first: time, last: time }) - 1]);
  }
  return spans;
}
