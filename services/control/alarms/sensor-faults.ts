import type { Condition } from '#lib/alarms/alarm';
import type { Watch } from '#lib/alarms/fleet-conditions';
import { SENSOR_WINDOW, sensorConditions } from '#lib/alarms/sensor-conditions';
import type { Finding } from '#proto/events';
import type { Services } from '../http/api.js';

/** Positions that may follow a vehicle's last reading before its sensor counts as silent. */
const SILENCE = 300;

/** The vehicles whose latest readings fail quality control, or that go on reporting without any. */
export async function sensorFaults(
  { journal, database }: Services,
  campaign: string,
  isActive: Watch['isActive'],
): Promise<Condition[]> {
  const vehicles = await journal.read(campaign, ({ members }) =>
    Array.from(members.values(), ({ vehicle: { name, links } }) => ({
      name,
      // On other links, readings may rightly come long after their positions.
      isStreaming: links.some((link) => 'host' in link) && !links.some(({ type }) => type === 'onboard'),
    })),
  );
  const faults: Condition[] = [];
  for (const { name, isStreaming } of vehicles) {
    const rows = await database.observation.findMany({
      where: { campaign, platform: name },
      orderBy: { time: 'desc' },
      take: SENSOR_WINDOW,
      select: { time: true, values: true, findings: true },
    });
    const latest = rows.map(({ values, findings }) => ({
      quantities: Object.keys(values ?? {}),
      findings: (findings as Finding[] | null) ?? [],
    }));
    faults.push(...sensorConditions(name, latest, isActive));
    if (!isStreaming || rows.length === 0) continue;
    const { time } = rows[0];
    const where = { campaign, vehicle: name, time: { gt: time } };
    if (await database.fix.findFirst({ where, orderBy: { time: 'asc' }, skip: SILENCE })) {
      const message = `${name} reports its position, but no reading since ${time.toISOString().slice(11, 19)} UTC.`;
      faults.push({ kind: 'sensor', subject: name, message });
    }
  }
  return faults;
}
