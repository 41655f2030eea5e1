import { type AttentionView, attentionView } from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { NotFound } from '#lib/core/refusals';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import type { Api, Services } from '#services/control/web/http/api';
import { toVehicleView } from '../vehicles/vehicle-view.js';
import { toAlarmView } from './alarm-store.js';

/** Of one campaign's, the newest. */
const MOST_ALARMS = 200;

export function attentionRoutes(api: Api, { journal, database }: Services): void {
  api.get(
    '/attention',
    {
      schema: {
        tags: ['alarms'],
        summary:
          'What waits for a person, in every unfinished campaign that has any: alarms, proposals and handover requests',
        response: { 200: pageOf(attentionView) },
      },
    },
    async () => {
      const items: AttentionView[] = [];
      const open = await database.campaign.findMany({
        where: { finishedAt: null },
        orderBy: { name: 'asc' },
      });
      for (const { name, head } of open) {
        const found = await journal.readAt(name, Number(head), attentionOf).catch((error: unknown) => {
          if (!(error instanceof NotFound)) throw error;
        });
        if (found && found.alarms.length + found.vehicles.length > 0) items.push(found);
      }
      return { items, next: null };
    },
  );
}

function attentionOf(state: CampaignState): AttentionView {
  const { campaign, alarms, members } = state;
  return {
    campaign: campaign.name,
    simulated: campaign.simulated,
    alarms: [...alarms.byId.values()]
      .filter(({ clearedAt, acknowledged }) => clearedAt === undefined || !acknowledged)
      .slice(-MOST_ALARMS)
      .map(toAlarmView),
    vehicles: [...members.values()]
      .filter(({ state: { open, pilot } }) => open.at(-1)?.stage === 'proposed' || pilot?.requests.length)
      .map((member) => toVehicleView(state, member)),
  };
}
