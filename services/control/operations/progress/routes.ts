import { type ProgressView, progressView } from '#lib/api/progress-view';
import { pageOf } from '#lib/api/views';
import { name } from '#lib/core/schema/values';
import { progressOf } from '#lib/fleet/progress/goal';
import { fleetDistance } from '#lib/fleet/progress/milestones';
import { Event } from '#proto/events';
import { now } from '#runtime/service/clock';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { askModel, findField, tags } from '../fields/find-field.js';
import { toProgressView } from './progress-view.js';

export function progressRoutes(api: Api, services: Services): void {
  const { journal, database } = services;
  api.get(
    '/campaigns/:campaign/progress',
    {
      schema: {
        tags,
        summary:
          "A field's expected error as the mission went on, oldest first. The last page ends with the present",
        params: inCampaign,
        querystring: pageQuery({ field: name.optional().describe('Default: the first') }),
        response: { 200: pageOf(progressView) },
      },
    },
    async ({ params: { campaign }, query: { field: wanted, cursor = 0, limit } }) => {
      const { field, head, distance, last } = await journal.read(campaign, (state) => {
        const found = findField(state.campaign, wanted ?? state.campaign.fields[0].name).name;
        return {
          field: found,
          head: state.seq,
          distance: fleetDistance(state),
          last: progressOf(state, found),
        };
      });
      const rows = await database.$queryRaw<{ seq: bigint; event: Uint8Array }[]>`
        SELECT seq, event FROM journal
        WHERE campaign = ${campaign} AND kind = 'progress' AND split_part(id, '/', 2) = ${field}
          AND seq > ${cursor} AND seq <= ${head}
        ORDER BY seq LIMIT ${limit + 1}`;
      const items = rows.flatMap(({ event }): ProgressView[] => {
        const { seq, time, body } = Event.decode(event);
        return body?.$case === 'progress' ? [toProgressView(seq, time, body.progress)] : [];
      });
      if (items.length <= limit) {
        // The planner measures only now and then, and this takes in every reading stored so far.
        const { progress } = await askModel(services, { campaign, field }, {}, ({ ref }) =>
          services.model.assess({ field: ref, distance, last }),
        );
        const isNew = progress && !(progress.passes === last?.passes && progress.distance === last.distance);
        const forecast = last?.forecast.filter((outlook) => outlook.distance > distance) ?? [];
        // Only the journal can say that a goal is reached.
        const goal = progress?.goal && { ...progress.goal, reached: last?.goal?.reached ?? false };
        if (isNew) items.push(toProgressView(head, now(), { ...progress, forecast, goal }));
      }
      return toPage(
        items,
        limit,
        ({ seq }) => seq,
        (item) => item,
      );
    },
  );
}
