import { alarmView } from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { NotFound } from '#lib/core/refusals';
import { text } from '#lib/core/schema/values';
import { AlarmChange } from '#proto/events';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { recordAlarm, toAlarmView } from './alarm-store.js';

const tags = ['alarms'];

export function alarmRoutes(api: Api, { journal }: Services): void {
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
}
