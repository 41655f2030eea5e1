import { AlarmBook, REWORDED } from '#lib/fleet/alarms/alarm-book';
import { messageOf, underlyingError } from '#lib/core/input-error';
import type { Services } from '#services/control/web/http/api';
import { readAlarmEvents, toAlarmView } from './alarm-store.js';

/** Milliseconds. A replica's turn outlasts its wait for an answer, so two never post at once. */
const [TIMEOUT, TURN, RETRY] = [10_000, 15_000, 5000];

/** Posts each change of an alarm to its campaign's webhook, in order and at least once. */
export async function deliverAlarms({ database, log }: Services, stop: AbortSignal): Promise<void> {
  const later = (milliseconds: number): Date => new Date(Date.now() + milliseconds);
  const hooks = await database.webhook.findMany({ where: { busyUntil: { lte: later(0) } } });
  await Promise.all(
    hooks.map(async ({ campaign, url, delivered, failure: earlier }) => {
      if ((await readAlarmEvents(database, campaign, Number(delivered))).length === 0) return;
      const claim = {
        where: { campaign, url, delivered, busyUntil: { lte: later(0) } },
        data: { busyUntil: later(TURN) },
      };
      if ((await database.webhook.updateMany(claim)).count === 0) return;
      const where = { campaign, url };
      const book = new AlarmBook();
      for (const event of await readAlarmEvents(database, campaign)) {
        book.apply(event);
        const change = event.body?.$case === 'alarm' ? event.body.alarm : undefined;
        const alarm = change && book.byId.get(change.id);
        if (!alarm || event.seq <= delivered) continue;
        const text = `${campaign}: ${change.stage === 'raised' ? '' : `(${change.stage}) `}${alarm.message}`;
        const body = {
          campaign,
          seq: event.seq,
          stage: change.stage,
          alarm: toAlarmView(alarm),
          text: asChatText(text),
        };
        const failure = change.stage === REWORDED ? null : await post(url, body, stop);
        if (failure && !earlier)
          log.warn(`The alarm webhook of ${campaign} failed: ${failure} Trying again.`);
        const data = failure
          ? { failure, busyUntil: later(RETRY) }
          : { failure, busyUntil: later(TURN), delivered: event.seq };
        if ((await database.webhook.updateMany({ where, data })).count === 0 || failure) return;
      }
      await database.webhook.updateMany({ where, data: { busyUntil: later(0) } });
    }),
  );
}

/** Chat services show `text`, and would take a vehicle's <…> for a link or a mention. */
function asChatText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

/** Resolves to why it failed, or null. A redirect is a failure, since no admin chose where it leads. */
async function post(url: string, body: object, stop: AbortSignal): Promise<string | null> {
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      redirect: 'manual',
      signal: AbortSignal.any([stop, AbortSignal.timeout(TIMEOUT)]),
    });
    await response.body?.cancel();
    return response.ok ? null : `It answered ${response.status}.`;
  } catch (error) {
    return `It did not answer (${messageOf(underlyingError(error))}).`;
  }
}
