import type { TrailPoint, TrailReading, TrailView } from '#lib/api/room-views';
import { TRAIL_TIP, trailCapacity } from '#lib/api/trail';
import { usableValues } from '#lib/quality/usable-values';
import { MAX_TRAILS } from '#lib/replay/moment';
import type { Finding } from '#proto/events';
import type { Database } from '../database/database.js';

const TABLES = {
  fixes: { owner: 'vehicle', columns: 'time, lat, lon, depth' },
  observations: { owner: 'platform', columns: 'time, lat, lon, depth, "values", findings' },
};

/** Every platform's positions and readings, thinned. The cost depends on the points returned, not on those stored. */
export async function readTrails(
  database: Database,
  campaign: string,
  vehicles: string[],
): Promise<TrailView[]> {
  // One step through the index for each platform, where DISTINCT would read every row.
  const others = await database.$queryRaw<{ platform: string }[]>`
    WITH RECURSIVE found AS (
      SELECT min(platform) AS platform FROM observations WHERE campaign = ${campaign}
      UNION ALL
      SELECT (SELECT min(platform) FROM observations WHERE campaign = ${campaign} AND platform > found.platform)
      FROM found WHERE platform IS NOT NULL)
    SELECT platform FROM found WHERE platform IS NOT NULL LIMIT ${MAX_TRAILS}`;
  const platforms = [...new Set([...vehicles, ...others.map(({ platform }) => platform)])].slice(
    0,
    MAX_TRAILS,
  );
  const room = Math.floor(0.8 * (trailCapacity(platforms.length) - TRAIL_TIP));
  const trails: TrailView[] = [];
  for (const platform of platforms) {
    const [fixes, readings] = await Promise.all([
      thinned<TrailPoint>(database, 'fixes', campaign, platform, room),
      thinned<TrailReading & { findings: Finding[] | null }>(
        database,
        'observations',
        campaign,
        platform,
        room,
      ),
    ]);
    trails.push({
      platform,
      fixes,
      readings: readings.map(({ findings, ...reading }) => ({
        ...reading,
        values: usableValues({ ...reading, quality: { findings: findings ?? [] } }),
      })),
    });
  }
  return trails;
}

/** The latest rows, and about `room` earlier ones. Nights and other pauses are stepped over, and take no room. */
async function thinned<Row extends { time: number }>(
  database: Database,
  table: keyof typeof TABLES,
  campaign: string,
  platform: string,
  room: number,
): Promise<Row[]> {
  const { owner, columns } = TABLES[table];
  const own = `FROM ${table} WHERE campaign = $1 AND ${owner} = $2`;
  const walk = async (step: number): Promise<Row[]> => {
    const [{ rows }] = await database.$queryRawUnsafe<{ rows: string | null }[]>(
      `WITH RECURSIVE walk AS (
         (SELECT ${columns} ${own} ORDER BY time LIMIT 1)
         UNION ALL
         SELECT next.* FROM walk, LATERAL (
           SELECT ${columns} ${own} AND time > walk.time + make_interval(secs => $3) ORDER BY time LIMIT 1) next),
       chosen AS (
         (SELECT * FROM walk LIMIT ${2 * room}) UNION (SELECT ${columns} ${own} ORDER BY time DESC LIMIT ${TRAIL_TIP}))
       SELECT json_agg(point ORDER BY time)::text AS rows
       FROM (SELECT ${columns.replace('time', 'extract(epoch FROM time)::float8 AS time')} FROM chosen) point`,
      campaign,
      platform,
      step,
    );
    return JSON.parse(rows ?? '[]') as Row[];
  };
  const [{ span }] = await database.$queryRawUnsafe<{ span: number | null }[]>(
    `SELECT extract(epoch FROM max(time) - min(time))::float8 AS span ${own}`,
    campaign,
    platform,
  );
  if (span === null) return [];
  const step = span / room;
  const coarse = await walk(step);
  const spans = coarse.filter(
    (row, k) => k === 0 || Math.floor(row.time / step) > Math.floor(coarse[k - 1].time / step),
  );
  return spans.length < room / 2 && coarse.length >= TRAIL_TIP ? walk((step * spans.length) / room) : coarse;
}
