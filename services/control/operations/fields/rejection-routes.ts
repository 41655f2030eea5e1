import { type RejectionView, rejectionView } from '#lib/api/field-views';
import { isoTime, pageOf } from '#lib/api/views';
import type { RejectionRecord } from '#lib/campaign/field-amendments';
import { Conflict, NotFound } from '#lib/core/refusals';
import { InputError } from '#lib/core/input-error';
import { refuse } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { instant, name, text } from '#lib/core/schema/values';
import { markRejected } from '#services/control/archive/observations/mark-rejected';
import type { Transaction } from '#services/control/store/database/database';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { readAmendments } from './amendment-store.js';
import { findField, tags } from './find-field.js';

const REJECTIONS = '/campaigns/:campaign/rejections';

export function rejectionRoutes(api: Api, { journal, database }: Services): void {
  api.post(
    REJECTIONS,
    {
      schema: {
        tags,
        summary: "Flag a stretch of a platform's readings as bad, which takes it off the maps and trails",
        params: inCampaign,
        body: strictObject({
          platform: text(200),
          field: name.optional().describe('Default: every field'),
          from: instant,
          to: instant.describe('Included. It may lie in the future'),
          reason: text(2000).optional(),
        }),
        response: { 201: rejectionView },
      },
    },
    async ({ params, body, actor }, reply) => {
      const { platform, field, from, to, reason = '' } = body;
      if (to < from) refuse(['to'], 'is before "from". Swap them.');
      const id = await journal.write(params.campaign, async (ledger, tx) => {
        const { campaign, members, seq } = ledger.fleet;
        if (field) findField(campaign, field);
        if (
          !members.has(platform) &&
          !(await tx.series.findFirst({ where: { campaign: campaign.name, platform, count: { gt: 0 } } }))
        )
          throw new InputError(`platform: "${platform}" has no readings in this campaign. Check its name.`);
        ledger.record('', actor, {
          $case: 'rejection',
          rejection: { id: String(seq + 1), platform, field, from, to, reason, lifted: false },
        });
        await markRejected(tx, campaign.name, ledger.fleet.trails.rejections, body);
        return String(seq + 1);
      });
      return reply.code(201).send(toRejectionView(await findRejection(database, params.campaign, id)));
    },
  );

  api.get(
    REJECTIONS,
    {
      schema: {
        tags,
        summary: 'List rejected stretches',
        params: inCampaign,
        querystring: pageQuery({}),
        response: { 200: pageOf(rejectionView) },
      },
    },
    async ({ params, query: { cursor = 0, limit } }) => {
      const { rejections } = await readAmendments(
        database,
        await journal.read(params.campaign, ({ campaign }) => campaign.name),
      );
      return toPage(
        rejections.filter(({ id }) => Number(id) > cursor),
        limit,
        ({ id }) => id,
        toRejectionView,
      );
    },
  );

  api.delete(
    `${REJECTIONS}/:id`,
    {
      schema: {
        tags,
        summary: 'Lift a rejection',
        params: inCampaign.extend({ id: name }),
        response: { 200: rejectionView },
      },
    },
    async ({ params: { campaign, id }, actor }) => {
      await journal.write(campaign, async (ledger, tx) => {
        const { platform, field, from, to, reason, lifted } = await findRejection(tx, campaign, id);
        if (lifted) throw new Conflict(`Rejection ${id} is lifted already.`);
        ledger.record('', actor, {
          $case: 'rejection',
          rejection: { id, platform, field, from, to, reason, lifted: true },
        });
        await markRejected(tx, campaign, ledger.fleet.trails.rejections, { platform, from, to });
      });
      return toRejectionView(await findRejection(database, campaign, id));
    },
  );
}

async function findRejection(tx: Transaction, campaign: string, id: string): Promise<RejectionRecord> {
  const rejection = (await readAmendments(tx, campaign)).rejections.find((other) => other.id === id);
  if (!rejection) throw new NotFound(`There is no rejection "${id}" in this campaign.`);
  return rejection;
}

function toRejectionView({ liftedBy, ...rejection }: RejectionRecord): RejectionView {
  return {
    ...rejection,
    field: rejection.field ?? null,
    from: isoTime(rejection.from),
    to: isoTime(rejection.to),
    time: isoTime(rejection.time),
    lifted: liftedBy ? { actor: liftedBy.actor, time: isoTime(liftedBy.time) } : null,
  };
}
