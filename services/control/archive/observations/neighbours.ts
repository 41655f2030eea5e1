import { groupBy } from '#lib/core/maps';
import { firstWhere } from '#lib/core/numerics/bisect';
import { type Block, storedTime } from '#lib/data/blocks/block';
import type { Head } from '#lib/data/blocks/head';
import { NEIGHBOURS } from '#lib/data/quality/qartod';
import { OPERATOR } from '#lib/data/quality/rejections';
import type { Observation } from '#proto/events';
import type { PlainTransaction } from '#services/control/store/database/plain';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { HEAD_COLUMNS, loadBlocks } from '../blocks/read-blocks.js';

/** Bounds the work for one batch, however scattered its times or dense the stored readings. */
const MAX_ROWS = 20_000;
const MAX_READ = 150_000;
/** A neighbour's own flags depend on its other neighbour. */
const REACH = 2 * NEIGHBOURS.time;
/** Enough, on either side, to find a few of each quantity among a vehicle's several sensors. */
const NEAREST = 64;

interface Sample {
  time: number;
  block: Block;
  k: number;
}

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
  const platforms = groupBy(spans, ({ platform }) => platform);
  const heads = await headsNear(tx, campaign, platforms, REACH + history);
  const chosen = new Set<Sample>();
  for (const [platform, own] of groupBy(await loadBlocks(tx, campaign, heads), (each) => each.platform)) {
    const samples = own
      .flatMap(({ block }) => Array.from(block.time, (time, k) => ({ time, block, k })))
      .sort((a, b) => a.time - b.time);
    const from = (start: number): number => firstWhere(samples, ({ time }) => time >= storedTime(start));
    const past = (end: number): number => firstWhere(samples, ({ time }) => time > storedTime(end));
    for (const { first, last } of platforms.get(platform) ?? []) {
      const [start, end] = [from(first), past(last)];
      const earliest = Math.max(from(first - REACH - history), start - (history > 0 ? share : side));
      for (const sample of samples.slice(earliest, Math.min(end, start + share))) chosen.add(sample);
      for (const sample of samples.slice(end, Math.min(past(last + REACH), end + side))) chosen.add(sample);
    }
  }
  return Array.from(chosen, ({ block, k }) => {
    const { quality, ...reading } = block.reading(k);
    return {
      ...reading,
      quality: { findings: quality?.findings.filter(({ test }) => test !== OPERATOR) ?? [] },
    };
  });
}

/** Of blocks within `before` seconds of a span's start, or REACH of its end. If there are too many, the briefest are kept. */
async function headsNear(
  tx: PlainTransaction,
  campaign: string,
  platforms: Map<string, Span[]>,
  before: number,
): Promise<Head[]> {
  const wanted = Array.from(platforms, ([platform, spans]) => {
    const edges: number[] = [];
    for (const { first, last } of spans) {
      if (first - before <= (edges.at(-1) ?? -Infinity)) edges.pop();
      else edges.push(first - before);
      edges.push(last + REACH + 1e-3);
    }
    return { name: platform, edges };
  });
  // A block meets a span if it starts in one, which is after an odd number of edges, or if an edge falls within it.
  const [{ heads }] = await tx.$queryRaw<{ heads: string | null }[]>`
    SELECT json_agg(head)::text AS heads FROM (
      SELECT block.*, sum(count) OVER (ORDER BY last - first, "lastOrdinal" DESC) AS total
      FROM json_to_recordset(${JSON.stringify(wanted)}::json) AS wanted (name text, edges float8[]), LATERAL (
        SELECT ${HEAD_COLUMNS} FROM reading_blocks
        WHERE ${ofCampaign(campaign)} AND platform = name AND last_time >= edges[1] AND first_time <= edges[cardinality(edges)]
          AND (width_bucket(first_time, edges) % 2 = 1 OR width_bucket(first_time, edges) < width_bucket(last_time, edges))
        OFFSET 0
      ) block
    ) head WHERE total <= ${MAX_READ}::integer`;
  return JSON.parse(heads ?? '[]') as Head[];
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
