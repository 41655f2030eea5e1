import type { TimedPosition } from '#lib/core/geo/position-at';
import type { Selection } from '#lib/data/selections/selection';
import type { Transaction } from '#services/control/store/database/database';
import { ofCampaign } from '#services/control/store/database/of-campaign';
import { extract } from '../observations/observation-query.js';
import { inReadingQueue } from '../observations/scan.js';
import { checkNames } from '../observations/check-names.js';
import { readSeries } from '../observations/series-store.js';
import { divesFor } from './dive-store.js';

const PAGE = 2000;
/** A platform with this many readings to each fix, as after a log is imported, is better traced by its readings. */
const READINGS_PER_FIX = 10;

export interface PlatformTrack {
  name: string;
  /** About how many positions it has at all times. */
  count: number;
  pages: AsyncIterable<TimedPosition[]>;
}

type TrackSelection = Pick<Selection, 'platform' | 'from' | 'to' | 'positions'>;

/** Where each platform went, in order of time. A page is read only when it is asked for. */
export async function readTracks(
  tx: Transaction,
  campaign: string,
  selection: TrackSelection,
): Promise<PlatformTrack[]> {
  const series = await readSeries(tx, campaign);
  const fixes = await tx.$queryRaw<{ platform: string; count: number }[]>`
    SELECT vehicle AS platform, count(*)::float8 AS count FROM fixes WHERE campaign = ${campaign} GROUP BY 1`;
  const all = [...series, ...fixes];
  checkNames(all, { platform: selection.platform });
  const names = [...new Set(selection.platform ?? all.map(({ platform }) => platform))].sort();
  return names.map((name) => {
    const [readingCount, fixCount] = [series, fixes].map((list) =>
      list.reduce((most, { platform, count }) => (platform === name ? Math.max(most, count) : most), 0),
    );
    const ofReadings = async function* (): AsyncGenerator<TimedPosition[]> {
      yield* (await extract(tx, campaign, { ...selection, platform: [name] })).pages();
    };
    return readingCount > READINGS_PER_FIX * fixCount
      ? { name, count: readingCount, pages: ofReadings() }
      : { name, count: fixCount, pages: fixPages(tx, campaign, name, selection) };
  });
}

async function* fixPages(
  tx: Transaction,
  campaign: string,
  vehicle: string,
  { from = -1e11, to = 1e12, positions }: TrackSelection,
): AsyncGenerator<TimedPosition[]> {
  const dives = await divesFor(tx, campaign, positions);
  for (let start = from, count = PAGE; count === PAGE;) {
    const page = await inReadingQueue(
      () => tx.$queryRaw<TimedPosition[]>`
        SELECT extract(epoch FROM time)::float8 AS time, lat, lon, depth FROM fixes
        WHERE ${ofCampaign(campaign)} AND vehicle = ${vehicle}
          AND time BETWEEN to_timestamp(${start}::float8) AND to_timestamp(${to}::float8)
        ORDER BY fixes.time LIMIT ${PAGE}`,
    );
    count = page.length;
    if (count === 0) return;
    // Fixes are kept to the millisecond.
    start = page[count - 1].time + 0.0005;
    yield dives ? page.map((fix) => ({ ...fix, ...dives.corrected(vehicle, fix) })) : page;
  }
}
