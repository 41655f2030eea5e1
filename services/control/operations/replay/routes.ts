import { replayView } from '#lib/api/room-views';
import { isoTime } from '#lib/api/views';
import { strictObject } from '#lib/core/schema/strict-object';
import { instant } from '#lib/core/schema/values';
import { readAlarms, toAlarmView } from '../alarms/alarm-store.js';
import { toCampaignView } from '../campaigns/campaign-view.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { toShipViews } from '../trails/ship-view.js';
import { toVehicleView } from '../vehicles/vehicle-view.js';

export function replayRoutes(api: Api, services: Services): void {
  const { journal, database, past } = services;
  api.get(
    '/campaigns/:campaign/replay',
    {
      schema: {
        tags: ['campaigns'],
        summary:
          "The campaign as the shore knew it at an earlier time. Pass its seq to a field's routes for the maps",
        params: inCampaign,
        querystring: strictObject({ at: instant }),
        response: { 200: replayView },
      },
    },
    async ({ params: { campaign }, query: { at } }) => {
      const seq = await past.positionAt(campaign, at, await journal.read(campaign, (state) => state.seq));
      const moment = await past.momentAt(campaign, seq);
      const { fleet } = moment;
      return {
        seq,
        time: isoTime(at),
        campaign: await toCampaignView(services, fleet),
        vehicles: Array.from(fleet.members.values(), (member) => toVehicleView(fleet, member, at)),
        ships: toShipViews(fleet.ships.values(), at),
        alarms: Array.from((await readAlarms(database, campaign, seq)).byId.values(), toAlarmView),
        trails: moment.trails.views(),
      };
    },
  );
}
