import { z } from 'zod';
import { previewView } from '#lib/api/life-views';
import type { Role } from '#lib/api/roles';
import { campaignView, vehicleView } from '#lib/api/views';
import { alarmLimits } from '#lib/campaign/alarm-schema';
import { area } from '#lib/campaign/area-schema';
import { threshold as thresholdSchema } from '#lib/campaign/field-schema';
import { goal as goalSchema } from '#lib/campaign/goal';
import { regions as regionsSchema } from '#lib/campaign/regions';
import { findMember } from '#lib/fleet/find';
import { installedAdditions } from '#lib/planning/plugins/installed';
import { strategyOptionsWith } from '#lib/planning/strategies/registry';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import { findField } from '../fields/find-field.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { toVehicleView } from '../vehicles/vehicle-view.js';
import { toCampaignView } from './campaign-view.js';
import { defineCampaign } from './define-campaign.js';
import { type Edited, editSettings } from './edit-settings.js';
import { previewSettings } from './preview.js';

const patch = strictObject({
  revision: z.int().optional().describe('Refuse the change if the settings have moved on from this one'),
  keepOut: area.shape.keepOut.unwrap().optional().describe('The whole list'),
  thresholds: z.record(name, thresholdSchema.nullable()).optional().describe('By field'),
  regions: regionsSchema.optional().describe('The whole list'),
  goal: goalSchema.nullable().optional(),
  alarms: alarmLimits.optional(),
});

/** Changes to the campaign file that a mission calls for. None of them can name an address. */
export function amendRoutes(api: Api, services: Services): void {
  const { journal } = services;
  const save = (
    { campaign, edit }: Edited,
    { actor, role }: { actor: string; role: Role },
  ): Promise<unknown> =>
    defineCampaign(journal, campaign, { actor, role, simulated: false, mayReplace: true, edit });

  async function patched(
    campaignName: string,
    { revision, keepOut, thresholds = {}, regions, goal, alarms }: z.output<typeof patch>,
  ): Promise<Edited> {
    const { campaign, edit } = await editSettings(services, campaignName, (document, state) => {
      if (keepOut) document.area.keepOut = keepOut;
      if (regions) document.regions = regions;
      if (goal !== undefined) document.goal = goal ?? undefined;
      if (alarms) document.alarms = alarms;
      for (const [field, threshold] of Object.entries(thresholds))
        document.fields[findField(state.campaign, field).name].threshold = threshold ?? undefined;
      return [
        keepOut ? `Changed the keep-outs, of which there are now ${keepOut.length}.` : [],
        Object.entries(thresholds).map(
          ([field, value]) =>
            `Set the threshold of ${field} to ${typeof value === 'number' ? value : value ? `its ${value.quantile} quantile` : 'none'}.`,
        ),
        regions ? `Changed the regions of interest, of which there are now ${regions.length}.` : [],
        goal === undefined ? [] : goal ? 'Set the goal.' : 'Removed the goal.',
        alarms ? 'Set the alarm limits.' : [],
      ]
        .flat()
        .join(' ');
    });
    return { campaign, edit: { ...edit, revision: revision ?? edit.revision } };
  }

  const patching = { tags: ['campaigns'], params: inCampaign, body: patch };
  api.patch(
    '/campaigns/:campaign',
    {
      schema: {
        ...patching,
        summary:
          'Change keep-outs, thresholds, regions, the goal or alarm limits. A waiting command stands, unless that makes it unsafe',
        response: { 200: campaignView },
      },
    },
    async (request) => {
      const { params, body } = request;
      await save(await patched(params.campaign, body), request);
      return toCampaignView(services, await journal.read(params.campaign, (state) => state));
    },
  );

  api.patch(
    '/campaigns/:campaign/preview',
    {
      schema: {
        ...patching,
        summary: 'Say what the same PATCH of the campaign would do, and store nothing',
        response: { 200: previewView },
      },
    },
    async ({ params, body, actor, role }) => {
      const { campaign, edit } = await patched(params.campaign, body);
      return previewSettings(services, campaign, { actor, role, edit });
    },
  );

  api.put(
    '/campaigns/:campaign/vehicles/:vehicle/strategy',
    {
      schema: {
        tags: ['vehicles'],
        summary: "Change a vehicle's strategy in the campaign file",
        params: inCampaign.extend({ vehicle: name }),
        body: strategyOptionsWith(installedAdditions()),
        response: { 200: vehicleView },
      },
    },
    async ({ params: { campaign, vehicle }, body: strategy, actor, role }) => {
      const { strategies, criteria } = installedAdditions();
      const edited = await editSettings(
        services,
        campaign,
        (document, state) => {
          findMember(state, vehicle);
          for (const entry of document.vehicles ?? []) if (entry.name === vehicle) entry.strategy = strategy;
          return `Set the strategy of ${vehicle} to ${strategy.name}.`;
        },
        { added: { strategies, criteria } },
      );
      await save(edited, { actor, role });
      return journal.read(campaign, (fleet) => toVehicleView(fleet, findMember(fleet, vehicle)));
    },
  );
}
