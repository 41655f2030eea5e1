import { z } from 'zod';
import type { Role } from '#lib/api/people';
import { campaignView, vehicleView } from '#lib/api/views';
import { alarmLimits } from '#lib/campaign/alarm-schema';
import { area } from '#lib/campaign/area-schema';
import { openCampaign } from '#lib/campaign/campaign';
import type { CampaignDocument } from '#lib/campaign/campaign-schema';
import { threshold as thresholdSchema } from '#lib/campaign/field-schema';
import { goal as goalSchema } from '#lib/campaign/goal';
import { regions as regionsSchema } from '#lib/campaign/regions';
import { findMember } from '#lib/fleet/find';
import { type Additions, mergeAdditions } from '#lib/planning/plugins/additions';
import { installedAdditions } from '#lib/planning/plugins/installed';
import { strategyOptionsWith } from '#lib/planning/strategies/registry';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import { LINK_KINDS } from '#lib/links/registry';
import { findField } from '../fields/find-field.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import type { CampaignState } from '#services/control/store/journal/campaign-state';
import { toVehicleView } from '../vehicles/vehicle-view.js';
import { toCampaignView } from './campaign-view.js';
import { defineCampaign } from './define-campaign.js';
import { readUpload } from './file-store.js';

/** Changes to the campaign file that a mission calls for. None of them can name an address. */
export function amendRoutes(api: Api, services: Services): void {
  const { journal, database } = services;

  /** `edit` changes a copy of the file, and says what it did. It may name `added`, besides what the campaign has. */
  async function amend(
    campaignName: string,
    { actor, role, revision }: { actor: string; role: Role; revision?: number },
    edit: (document: CampaignDocument, state: CampaignState) => string,
    added: Partial<Additions> = {},
  ): Promise<void> {
    const { document, summary, before } = await journal.read(campaignName, (state) => {
      // Through JSON, so that what YAML aliases had shared is separate.
      const copy = JSON.parse(JSON.stringify(state.campaign.document)) as CampaignDocument;
      return { document: copy, summary: edit(copy, state), before: state.campaign };
    });
    const campaign = await openCampaign(
      document,
      async (file) => before.files.get(file) ?? readUpload(database, file),
      LINK_KINDS,
      mergeAdditions(added, before.additions),
    );
    await defineCampaign(journal, campaign, {
      actor,
      role,
      simulated: before.simulated,
      mayReplace: true,
      edit: { revision: revision ?? before.definitionSeq, summary },
    });
  }

  api.patch(
    '/campaigns/:campaign',
    {
      schema: {
        tags: ['campaigns'],
        summary:
          'Change keep-outs, thresholds, regions, the goal or alarm limits. A waiting command stands, unless that makes it unsafe',
        params: inCampaign,
        body: strictObject({
          revision: z
            .int()
            .optional()
            .describe('Refuse the change if the settings have moved on from this one'),
          keepOut: area.shape.keepOut.unwrap().optional().describe('The whole list'),
          thresholds: z.record(name, thresholdSchema.nullable()).optional().describe('By field'),
          regions: regionsSchema.optional().describe('The whole list'),
          goal: goalSchema.nullable().optional(),
          alarms: alarmLimits.optional(),
        }),
        response: { 200: campaignView },
      },
    },
    async ({ params, body: { revision, keepOut, thresholds = {}, regions, goal, alarms }, actor, role }) => {
      await amend(params.campaign, { actor, role, revision }, (document, { campaign }) => {
        if (keepOut) document.area.keepOut = keepOut;
        if (regions) document.regions = regions;
        if (goal !== undefined) document.goal = goal ?? undefined;
        if (alarms) document.alarms = alarms;
        for (const [field, threshold] of Object.entries(thresholds))
          document.fields[findField(campaign, field).name].threshold = threshold ?? undefined;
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
      return toCampaignView(services, await journal.read(params.campaign, (state) => state));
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
      await amend(
        campaign,
        { actor, role },
        (document, state) => {
          findMember(state, vehicle);
          for (const entry of document.vehicles ?? []) if (entry.name === vehicle) entry.strategy = strategy;
          return `Set the strategy of ${vehicle} to ${strategy.name}.`;
        },
        { strategies, criteria },
      );
      return journal.read(campaign, (fleet) => toVehicleView(fleet, findMember(fleet, vehicle)));
    },
  );
}
