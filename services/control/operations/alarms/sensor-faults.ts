import type { Condition } from '#lib/fleet/alarms/alarm';
import { SENSOR_WINDOW, sensorConditions } from '#lib/fleet/alarms/sensor-conditions';
import { isoTime } from '#lib/api/views';
import { FUTURE } from '#lib/fleet/clock/journal-present';
import type { Database } from '#services/control/store/database/database';
import type { CampaignState } from '#services/control/store/journal/campaign-state';

/** Positions that may follow a vehicle's last reading before its sensor counts as silent. */
const SILENCE = 300;

/** Seconds for which a reused id is news, and the platforms that can have an alarm for it at once. */
const [RECENT, MOST] = [3600, 50];

export function reusedIds({ reusedIds: latest }: CampaignState, now: number): Condition[] {
  return [...latest]
    .filter(([, { time }]) => now - time < RECENT)
    .slice(-MOST)
    .map(([subject, { id, isStored }]) => {
      const fate = isStored
        ? 'Such readings are stored under ids of their own.'
        : 'Such readings are only in the journal: send them under new ids.';
      const message = `${subject} reused the id "${id}" for a different reading, as after a restart. ${fate}`;
      return { kind: 'sensor', subject, detail: 'reused ids', message };
    });
}

/** The vehicles whose latest readings fail quality control. */
export function failingSensors({ members, latest, alarms }: CampaignState): Condition[] {
  return [...members.keys()].flatMap((name) => {
    const readings = latest
      .of(name, SENSOR_WINDOW)
      .reverse()
      .map(({ values, quality }) => ({
        quantities: Object.keys(values),
        findings: quality?.findings ?? [],
      }));
    return sensorConditions(name, readings, alarms.isActive);
  });
}

/** A vehicle that has reported a position since its last reading, which was at `time`. */
interface Lull {
  name: string;
  time: string;
}

export function lulls({ members, latest }: CampaignState): Lull[] {
  return [...members.values()].flatMap(({ vehicle: { name, links }, state: { fix } }) => {
    // On other links, readings may rightly come long after their positions.
    const isStreaming =
      links.some(({ can }) => can.carriesReadings) && !links.some(({ can }) => can.catchesUp);
    const last = latest.of(name, SENSOR_WINDOW).findLast(({ time }) => time <= (fix?.time ?? 0) + FUTURE);
    return isStreaming && last && fix && fix.time > last.time ? { name, time: isoTime(last.time) } : [];
  });
}

/** The vehicles that go on reporting their position, but no readings. */
export async function silentSensors(
  database: Database,
  campaign: string,
  found: Lull[],
): Promise<Condition[]> {
  const faults: Condition[] = [];
  for (const { name, time } of found) {
    const where = { campaign, vehicle: name, time: { gt: time } };
    if (await database.fix.findFirst({ where, orderBy: { time: 'asc' }, skip: SILENCE })) {
      const message = `${name} reports its position, but no reading since ${time.slice(11, 19)} UTC.`;
      faults.push({ kind: 'sensor', subject: name, message });
    }
  }
  return faults;
}
