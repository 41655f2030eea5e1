import { z } from 'zod';
import { alarmView, webhookView } from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { NotFound } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import { text } from '#lib/core/schema/values';
import { AlarmChange } from '#proto/events';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { recordAlarm, toAlarmView } from './alarm-store.js';

const tags = ['alarms'];
const WEBHOOK = '/campaigns/:campaign/webhook';

const webhookUrl = z
  .url({ protocol: /^https?$/, error: 'must be an http or https URL.', abort: true })
  .max(2000)
  .refine(
    (url) => !new URL(url).username && !new URL(url).password,
    'must not hold a user or a password. Put a secret in its path.',
  );

export function alarmRoutes(api: Api, { journal, database }: Services): void {
  api.get(
    '/campaigns/:campaign/alarms',
    {
      schema: {
        tags,
        summary: 'List alarms, oldest first',
        params: inCampaign,
        querystring: pageQuery({}),
        response: { 200: pageOf(alarmView) },
      },
    },
    ({ params: { campaign }, query: { cursor = 0, limit } }) =>
      journal.read(campaign, ({ alarms }) =>
        toPage(
          [...alarms.byId.values()].filter(({ seq }) => seq > cursor),
          limit,
          ({ seq }) => seq,
          toAlarmView,
        ),
      ),
  );

  api.post(
    '/campaigns/:campaign/alarms/:id/acknowledge',
    {
      schema: {
        tags,
        summary: 'Acknowledge an alarm. The first to do so is recorded',
        params: inCampaign.extend({ id: text(200) }),
        response: { 200: alarmView },
      },
    },
    ({ params: { campaign, id }, actor }) =>
      journal.write(campaign, (ledger) => {
        const alarm = ledger.fleet.alarms.byId.get(id);
        if (!alarm) throw new NotFound(`There is no alarm "${id}" in this campaign.`);
        if (!alarm.acknowledged)
          recordAlarm(
            ledger,
            actor,
            AlarmChange.create({ id, stage: 'acknowledged', message: alarm.message }),
          );
        return toAlarmView(alarm);
      }),
  );

  const config = { role: 'admin' } as const;
  const response = { 200: webhookView };
  api.get(
    WEBHOOK,
    { config, schema: { tags, summary: 'Where alarms are posted', params: inCampaign, response } },
    async ({ params: { campaign } }) => {
      await journal.read(campaign, () => undefined);
      return (await database.webhook.findUnique({ where: { campaign } })) ?? { url: null, failure: null };
    },
  );

  api.put(
    WEBHOOK,
    {
      config,
      schema: {
        tags,
        summary: 'Post alarms to an address from now on, or with null to none',
        params: inCampaign,
        body: strictObject({ url: webhookUrl.nullable() }),
        response,
      },
    },
    ({ params: { campaign }, body: { url }, actor }) =>
      journal.write(campaign, async (ledger, tx) => {
        ledger.record('', actor, { $case: 'webhook', webhook: { origin: url ? new URL(url).origin : '' } });
        // A corrected address still gets what the wrong one missed.
        const create = { campaign, url: url ?? '', delivered: ledger.fleet.seq };
        if (url)
          await tx.webhook.upsert({
            where: { campaign },
            create,
            update: { url, failure: null, busyUntil: new Date() },
          });
        else await tx.webhook.deleteMany({ where: { campaign } });
        return { url, failure: null };
      }),
  );
}
