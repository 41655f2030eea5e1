import { z } from 'zod';
import { type CampaignView, campaignView } from '#lib/api/views';
import type { field } from '#lib/campaign/field-schema';
import { Conflict } from '#lib/core/refusals';
import { refuse } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { requireNoneUnderWay } from '#lib/fleet/commanding/under-way';
import { deleteCampaign } from '#services/control/store/delete-campaign';
import { audit } from '#services/control/web/access/audit';
import type { Api, Services } from '#services/control/web/http/api';
import { forceSchema, isForced } from '#services/control/web/http/force';
import { inCampaign } from '#services/control/web/http/paging';
import { findField } from '../fields/find-field.js';
import { letGo, takeUnused } from '../holding/holding.js';
import { toCampaignView } from './campaign-view.js';
import { applySettings } from './define-campaign.js';
import { editSettings } from './edit-settings.js';
import { finish, reopen } from './ending.js';

const PATH = '/campaigns/:campaign';
const common = { tags: ['campaigns'], params: inCampaign };
const response = { 200: campaignView };

/** A campaign's end, and what may follow it. */
export function lifeRoutes(api: Api, services: Services): void {
  const { journal } = services;
  const view = async (campaign: string): Promise<CampaignView> =>
    toCampaignView(services, await journal.read(campaign, (state) => state));

  api.post(
    `${PATH}/finish`,
    {
      config: { heavy: 'if large' },
      schema: {
        ...common,
        summary: 'Finish a campaign. It lets go of its vehicles, stays readable, and still takes readings',
        ...forceSchema('Even if a vehicle is under way'),
        response,
      },
    },
    async (request) => {
      const { params, actor, role } = request;
      await journal.write(params.campaign, (ledger, tx) =>
        finish(ledger, tx, { actor, role, force: isForced(request) }),
      );
      return view(params.campaign);
    },
  );

  api.post(
    `${PATH}/reopen`,
    {
      config: { heavy: 'if large' },
      schema: {
        ...common,
        summary: 'Reopen a finished campaign, with those of its vehicles that are free',
        response,
      },
    },
    async ({ params: { campaign }, actor, role }) => {
      await journal.write(campaign, (ledger, tx) => reopen(ledger, tx, actor));
      await takeUnused(journal, campaign, { actor, role });
      return view(campaign);
    },
  );

  api.post(
    `${PATH}/continue`,
    {
      config: { heavy: 'always' },
      schema: {
        ...common,
        summary:
          'Begin another day, with fresh budgets and perhaps new forecasts. Readings and fitted parameters stay',
        body: strictObject({
          forecasts: z
            .record(name, z.unknown())
            .optional()
            .describe("By field: its new prior, such as { file: 'UPLOAD.nc' }"),
        }).nullish(),
        response,
      },
    },
    async ({ params, body, actor, role }) => {
      const forecasts = Object.entries(body?.forecasts ?? {});
      const fresh = forecasts.map(([, prior]): unknown => Reflect.get(Object(prior), 'file'));
      const { campaign, edit } = await editSettings(
        services,
        params.campaign,
        (document, state) => {
          for (const [key, prior] of forecasts)
            document.fields[findField(state.campaign, key).name].prior = prior as z.input<
              typeof field
            >['prior'];
          return `Continued with a new forecast of ${forecasts.map(([key]) => key).join(' and ')}.`;
        },
        { fresh },
      );
      await journal.write(params.campaign, async (ledger, tx) => {
        requireNoneUnderWay(
          ledger.fleet,
          ledger.now,
          'A new day begins with every vehicle recovered. To change only the forecast, change the settings.',
        );
        await reopen(ledger, tx, actor);
        for (const { state } of ledger.fleet.members.values()) {
          const declared = { actor, reason: 'The campaign was continued.' };
          if (state.sorties.open) new CommandDesk(ledger).recover(state.name, declared, role === 'admin');
        }
        await applySettings(ledger, tx, campaign, { actor, role, edit, simulated: false });
      });
      await takeUnused(journal, params.campaign, { actor, role });
      return view(params.campaign);
    },
  );

  api.delete(
    PATH,
    {
      config: { role: 'admin', heavy: 'always' },
      schema: {
        ...common,
        summary: 'Delete a finished campaign, with all its readings, for good',
        querystring: strictObject({ confirm: text(200).optional().describe("The campaign's name") }),
      },
    },
    async ({ params: { campaign }, query: { confirm }, actor }, reply) => {
      await journal.write(campaign, async (ledger, tx) => {
        const { fleet } = ledger;
        if (!fleet.isFinished) throw new Conflict(`${campaign} is not finished. Finish it first.`);
        if (confirm !== campaign)
          refuse(['confirm'], `must be "${campaign}", to show that all its data is to be deleted for good.`);
        for (const member of fleet.members.values())
          if (member.state.isHeld)
            await letGo(ledger, tx, member, { actor, reason: 'The campaign is deleted.' });
      });
      await journal.write(campaign, async ({ fleet }, tx) => {
        if (!fleet.isResting) throw new Conflict(`${campaign} has just been used, so it was not deleted.`);
        await deleteCampaign(tx, campaign);
        await audit(tx, actor, `Deleted the campaign ${campaign}, with its ${fleet.seq} events.`);
      });
      journal.forget(campaign);
      return reply.code(204).send();
    },
  );
}
