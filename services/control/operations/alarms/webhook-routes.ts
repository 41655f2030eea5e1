import { z } from 'zod';
import { WEBHOOK_FORMATS, type WebhookView, webhookTestView, webhookView } from '#lib/api/room-views';
import { Conflict } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import type { Webhook } from '#services/control/store/database/generated/client';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { formatOf, postNotice } from './post-notice.js';

const PATH = '/campaigns/:campaign/webhook';
const config = { role: 'admin' } as const;
const common = { tags: ['alarms'], params: inCampaign, response: { 200: webhookView } };

const webhookUrl = z
  .url({ protocol: /^https?$/, error: 'must be an http or https URL.', abort: true })
  .max(2000)
  .refine(
    (url) => !new URL(url).username && !new URL(url).password,
    'must not hold a user or a password. Put a secret in its path.',
  );

function toWebhookView(hook: Webhook | null): WebhookView {
  const { url = null, failure = null, refusals = 0, lastRefusal = null } = hook ?? {};
  return { url, format: hook && formatOf(hook), failure, refusals, lastRefusal };
}

export function webhookRoutes(api: Api, { journal, database }: Services): void {
  const hookOf = async (campaign: string): Promise<Webhook | null> => {
    await journal.read(campaign, () => undefined);
    return database.webhook.findUnique({ where: { campaign } });
  };

  api.get(PATH, { config, schema: { ...common, summary: 'Where alarms are posted' } }, async ({ params }) =>
    toWebhookView(await hookOf(params.campaign)),
  );

  api.put(
    PATH,
    {
      config,
      schema: {
        ...common,
        summary: 'Post alarms to an address from now on, or with null to none',
        body: strictObject({
          url: webhookUrl.nullable(),
          format: z.enum(WEBHOOK_FORMATS).nullish().describe("By default it follows from the address's host"),
        }),
      },
    },
    ({ params: { campaign }, body: { url, format = null }, actor }) =>
      journal.write(campaign, async (ledger, tx) => {
        ledger.record('', actor, { $case: 'webhook', webhook: { origin: url ? new URL(url).origin : '' } });
        const where = { campaign };
        if (!url) return tx.webhook.deleteMany({ where }).then(() => toWebhookView(null));
        // A corrected address still gets what the wrong one missed.
        const delivered = (await tx.webhook.findUnique({ where }))?.missedAfter ?? undefined;
        const afresh = { failure: null, refusals: 0, lastRefusal: null, missedAfter: null };
        const create = { campaign, url, format, delivered: ledger.fleet.seq };
        const update = { url, format, delivered, ...afresh, busyUntil: new Date() };
        return toWebhookView(await tx.webhook.upsert({ where, create, update }));
      }),
  );

  api.post(
    `${PATH}/test`,
    {
      config,
      schema: { ...common, summary: 'Post a test message now, once', response: { 200: webhookTestView } },
    },
    async ({ params: { campaign }, actor }) => {
      const hook = await hookOf(campaign);
      if (!hook) throw new Conflict(`${campaign} has no webhook. Save an address first.`);
      const text = `${campaign}: This is a test, sent by ${actor}. Alarms will come here.`;
      const failure = await postNotice(hook, { text, urgency: 'news', details: { campaign, stage: 'test' } });
      return { failure: failure?.reason ?? null };
    },
  );
}
