import type { Alarm } from '#lib/fleet/alarms/alarm';
import { SEVERITIES } from '#lib/api/vocabulary';
import { AlarmBook, REWORDED } from '#lib/fleet/alarms/alarm-book';
import type { AlarmView } from '#lib/api/room-views';
import { isoTime } from '#lib/api/views';
import { newEvent } from '#lib/fleet/events';
import type { Ledger } from '#lib/fleet/ledger';
import { type AlarmChange, Event } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';

export async function readAlarmEvents(tx: Transaction, campaign: string, after = 0): Promise<Event[]> {
  const rows = await tx.$queryRaw<{ event: Uint8Array }[]>`
    SELECT event FROM journal WHERE campaign = ${campaign} AND kind = 'alarm' AND seq > ${after} ORDER BY seq`;
  return rows.map(({ event }) => Event.decode(event));
}

/** The alarms as of an earlier position. They have no table. */
export async function readAlarms(tx: Transaction, campaign: string, until: number): Promise<AlarmBook> {
  const book = new AlarmBook();
  for (const event of await readAlarmEvents(tx, campaign)) if (event.seq <= until) book.apply(event);
  return book;
}

/** The event's id comes from the alarm's cause, so that no two replicas can both record it. */
export function recordAlarm(ledger: Ledger, actor: string, alarm: AlarmChange): void {
  const source = { campaign: ledger.fleet.campaign.name, vehicle: '', actor };
  const turn = alarm.stage === REWORDED ? `/${ledger.fleet.seq}` : '';
  ledger.append(
    newEvent(source, `alarm/${alarm.id}/${alarm.stage}${turn}`, ledger.now, { $case: 'alarm', alarm }),
  );
}

export function toAlarmView({
  id,
  kind,
  subject,
  message,
  raisedAt,
  clearedAt,
  acknowledged,
}: Alarm): AlarmView {
  return {
    id,
    kind,
    severity: SEVERITIES[kind],
    subject,
    message,
    raisedAt: isoTime(raisedAt),
    clearedAt: clearedAt === undefined ? null : isoTime(clearedAt),
    acknowledged: acknowledged ? { actor: acknowledged.actor, time: isoTime(acknowledged.time) } : null,
  };
}
