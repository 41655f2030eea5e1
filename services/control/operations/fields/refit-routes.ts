import { z } from 'zod';
import { type RefitView, refitView } from '#lib/api/field-views';
import { isoTime, pageOf } from '#lib/api/views';
import { isOpen, type RefitRecord } from '#lib/campaign/field-amendments';
import { DEFAULT_FIT_METHOD, FIT_METHODS } from '#lib/field/fitting/fit-methods';
import type { Assessment } from '#lib/field/fitting/trials';
import { Conflict, NotFound } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import { name } from '#lib/core/schema/values';
import type { Transaction } from '#services/control/store/database/database';
import type { Api, Services } from '#services/control/web/http/api';
import { pageQuery, toPage } from '#services/control/web/http/paging';
import { readAmendments } from './amendment-store.js';
import { FIELD_PATH, findField, inField, locateField, tags } from './find-field.js';

const REFITS = `${FIELD_PATH}/refits`;
const inRefit = inField.extend({ id: name });
const VERDICTS = [
  ['accept', 'accepted', "Use a refit's parameters"],
  ['discard', 'discarded', 'Discard a refit, or stop one that is running'],
];

export function refitRoutes(api: Api, { journal, database, model }: Services): void {
  api.post(
    REFITS,
    {
      schema: {
        tags,
        summary:
          'Fit a field to its readings in the background. Nothing changes until the result is accepted',
        params: inField,
        body: strictObject({ method: z.enum(FIT_METHODS).optional() }).nullish(),
        response: { 202: refitView },
      },
    },
    async ({ params, body, actor }, reply) => {
      const id = await journal.write(params.campaign, async (ledger, tx) => {
        const { campaign, seq } = ledger.fleet;
        const field = findField(campaign, params.field).name;
        const open = (await refitsOf(tx, params)).find(isOpen);
        if (open)
          throw new Conflict(`Refit ${open.id} of ${field} is ${open.stage}. Accept or discard it first.`);
        const refit = {
          id: String(seq + 1),
          field,
          method: body?.method ?? DEFAULT_FIT_METHOD,
          stage: 'running',
          fit: '',
          reason: '',
        };
        ledger.record('', actor, { $case: 'refit', refit });
        return refit.id;
      });
      return reply.code(202).send(toRefitView(await findRefit(database, { ...params, id })));
    },
  );

  api.get(
    REFITS,
    {
      schema: {
        tags,
        summary: "List a field's refits",
        params: inField,
        querystring: pageQuery({}),
        response: { 200: pageOf(refitView) },
      },
    },
    async ({ params, query: { cursor = 0, limit } }) => {
      await locateField(journal, params);
      const refits = (await refitsOf(database, params)).filter(({ id }) => Number(id) > cursor);
      return toPage(
        refits,
        limit,
        ({ id }) => id,
        (refit) => toRefitView(refit),
      );
    },
  );

  api.get(
    `${REFITS}/:id`,
    {
      schema: {
        tags,
        summary: 'Get a refit, with its progress',
        params: inRefit,
        response: { 200: refitView },
      },
    },
    async ({ params }) => {
      const { ref } = await locateField(journal, params);
      const refit = await findRefit(database, params);
      if (refit.stage !== 'running') return toRefitView(refit);
      const { progress } = await model.getRefitProgress({ field: ref, id: refit.id });
      return toRefitView(refit, progress);
    },
  );

  for (const [verb, stage, summary] of VERDICTS) {
    api.post(
      `${REFITS}/:id/${verb}`,
      { schema: { tags, summary, params: inRefit, response: { 200: refitView } } },
      async ({ params, actor }) => {
        await journal.write(params.campaign, async (ledger, tx) => {
          const refit = await findRefit(tx, params);
          const { id, field, method, fit } = refit;
          if (!isOpen(refit) || (verb === 'accept' && !fit))
            throw new Conflict(`Refit ${id} is ${refit.stage}, so it cannot be ${stage}.`);
          ledger.record('', actor, {
            $case: 'refit',
            refit: { id, field, method, stage, fit: '', reason: '' },
          });
          if (verb === 'accept')
            ledger.record('', actor, {
              $case: 'parameters',
              parameters: { field, values: JSON.stringify(fit?.after.parameters) },
            });
        });
        return toRefitView(await findRefit(database, params));
      },
    );
  }
}

async function refitsOf(
  tx: Transaction,
  { campaign, field }: z.output<typeof inField>,
): Promise<RefitRecord[]> {
  return (await readAmendments(tx, campaign)).refits.filter((refit) => refit.field === field);
}

async function findRefit(tx: Transaction, params: z.output<typeof inRefit>): Promise<RefitRecord> {
  const refit = (await refitsOf(tx, params)).find(({ id }) => id === params.id);
  if (!refit) throw new NotFound(`There is no refit "${params.id}" of ${params.field}.`);
  return refit;
}

function toRefitView({ fit, history, ...refit }: RefitRecord, progress: number | null = null): RefitView {
  return {
    ...refit,
    progress,
    before: toAssessmentView(fit?.before),
    after: toAssessmentView(fit?.after),
    variogram: fit?.variogram ?? [],
    history: history.map((entry) => ({ ...entry, time: isoTime(entry.time) })),
  };
}

function toAssessmentView(assessment: Assessment | undefined): RefitView['after'] {
  if (!assessment) return null;
  const { covariance, noise, prior } = assessment.parameters;
  return { ...assessment, parameters: { covariance, noise, prior } };
}
