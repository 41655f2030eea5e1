import type { Alarm } from '#lib/fleet/alarms/alarm';
import { AlarmBook, REWORDED } from '#lib/fleet/alarms/alarm-book';
import type { Notice } from '#lib/fleet/alarms/chat-formats';
import type { Webhook } from '#services/control/store/database/generated/client';
import type { Services } from '#services/control/web/http/api';
import { readAlarmEvents, toAlarmView } from './alarm-store.js';
import { POST_TIMEOUT, postNotice } from './post-notice.js';

/** Milliseconds. A replica's turn outlasts its wait for an answer, so two never post at once. */
const TURN = POST_TIMEOUT + 5000;

const later = (milliseconds: number): Date => new Date(Date.now() + milliseconds);

/** Posts each change of an alarm to its campaign's webhook, in order, until it is taken or refused for good. */
export async function deliverAlarms(services: Services, stop: AbortSignal): Promise<void> {
  const hooks = await services.database.webhook.findMany({ where: { busyUntil: { lte: later(0) } } });
  await Promise.all(hooks.map((hook) => deliverTo(hook, services, stop)));
}

async function deliverTo(hook: Webhook, { database, log }: Services, stop: AbortSignal): Promise<void> {
  const { campaign, url, format } = hook;
  let { delivered, failure: earlier, missedAfter } = hook;
  if ((await readAlarmEvents(database, campaign, Number(delivered))).length === 0) return;
  const claim = {
    where: { campaign, url, format, delivered, busyUntil: { lte: later(0) } },
    data: { busyUntil: later(TURN) },
  };
  if ((await database.webhook.updateMany(claim)).count === 0) return;
  const book = new AlarmBook();
  for (const event of await readAlarmEvents(database, campaign)) {
    book.apply(event);
    const change = event.body?.$case === 'alarm' ? event.body.alarm : undefined;
    const alarm = change && book.byId.get(change.id);
    if (!alarm || event.seq <= delivered) continue;
    const notice = noticeOf(campaign, event.seq, change.stage, alarm);
    const isPosted = change.stage !== REWORDED;
    const { reason = null, wait } = (isPosted ? await postNotice(hook, notice, stop) : undefined) ?? {};
    const where = { campaign, url, format, delivered };
    if (wait !== undefined) {
      if (reason !== earlier)
        log.warn(`The alarm webhook of ${campaign} failed. ${reason ?? ''} Trying again.`);
      await database.webhook.updateMany({ where, data: { failure: reason, busyUntil: later(wait) } });
      return;
    }
    if (reason)
      log.warn(`The alarm webhook of ${campaign} refused an alarm, which is passed over. ${reason}`);
    if (isPosted) missedAfter = reason ? (missedAfter ?? delivered) : null;
    [delivered, earlier] = [BigInt(event.seq), null];
    const refusal = reason && { refusals: { increment: 1 }, lastRefusal: reason };
    const data = { failure: null, busyUntil: later(TURN), delivered, missedAfter, ...refusal };
    if ((await database.webhook.updateMany({ where, data })).count === 0) return;
  }
  await database.webhook.updateMany({ where: { campaign, url, format }, data: { busyUntil: later(0) } });
}

function noticeOf(campaign: string, seq: number, stage: string, alarm: Alarm): Notice {
  const view = toAlarmView(alarm);
  return {
    text: `${campaign}: ${stage === 'raised' ? '' : `(${stage}) `}${alarm.message}`,
    urgency: stage === 'raised' ? view.severity : 'news',
    details: { campaign, seq, stage, alarm: view },
  };
}
