import { fieldParameters, type FieldStatusView, fieldStatusView } from '#lib/api/field-views';
import type { Field } from '#lib/field/field';
import type { FieldParameters } from '#lib/field/fitting/parameters';
import { verdictOn } from '#lib/field/skill';
import { refuse } from '#lib/core/schema/problems';
import type { Check, GetStatusResponse } from '#proto/model';
import type { Api, Services } from '#services/control/web/http/api';
import { asRefusal, FIELD_PATH, findField, inField, locateField, tags } from './find-field.js';

export function modelStatusRoutes(api: Api, { journal, model }: Services): void {
  api.get(
    `${FIELD_PATH}/status`,
    {
      schema: {
        tags,
        summary: "A field's parameters, how well its models predict, and each sensor's bias",
        params: inField,
        response: { 200: fieldStatusView },
      },
    },
    async ({ params }) => {
      const { field, ref } = await locateField(journal, params);
      return toStatusView(field, await model.getStatus({ field: ref }).catch(asRefusal));
    },
  );

  api.put(
    `${FIELD_PATH}/parameters`,
    {
      schema: {
        tags,
        summary: "Change a field's parameters. Its models are rebuilt while planning goes on",
        params: inField,
        body: fieldParameters,
        response: { 200: fieldParameters },
      },
    },
    ({ params, body, actor }) =>
      journal.write(params.campaign, (ledger) => {
        const { campaign } = ledger.fleet;
        checkParameters(findField(campaign, params.field), body);
        ledger.record('', actor, {
          $case: 'parameters',
          parameters: { field: params.field, values: JSON.stringify(body) },
        });
        return body;
      }),
  );

  api.delete(
    `${FIELD_PATH}/parameters`,
    {
      schema: { tags, summary: "Go back to the campaign's own parameters, or to auto", params: inField },
    },
    async ({ params, actor }, reply) => {
      await journal.write(params.campaign, (ledger) => {
        const field = findField(ledger.fleet.campaign, params.field).name;
        ledger.record('', actor, { $case: 'parameters', parameters: { field, values: 'null' } });
      });
      return reply.code(204).send();
    },
  );
}

function checkParameters(
  { model, likelihood, constantPrior, auto }: Field,
  { covariance, noise, prior }: FieldParameters,
): void {
  if (prior !== undefined && constantPrior === undefined)
    refuse(['prior'], "is not a number in this field. Change the campaign's settings instead.");
  if (noise === undefined && auto?.setting.isNoiseKnown === false)
    refuse(['noise'], 'is missing, and this field has none of its own. Add it.');
  if (noise && likelihood.name === 'poisson') refuse(['noise'], 'does not apply to counts. Remove it.');
  if (model.kind === 'advection' && model.processNoise === undefined && covariance.range.time === undefined)
    refuse(
      ['covariance', 'range', 'time'],
      'is missing, and this field takes its process noise from it. Add it.',
    );
}

function toStatusView({ name, model }: Field, status: GetStatusResponse): FieldStatusView {
  const toCheck = (check: Check | undefined): FieldStatusView['check'] =>
    check?.count ? { ...check, verdict: verdictOn(check) } : null;
  return {
    ...status,
    field: name,
    model: model.kind,
    parameters: JSON.parse(status.parameters) as FieldParameters,
    learnt: JSON.parse(status.learnt || 'null') as FieldStatusView['learnt'],
    check: toCheck(status.check),
    reference: status.reference || null,
    platforms: status.platforms.map(({ check, bias, ...platform }) => ({
      ...platform,
      check: toCheck(check),
      bias: bias ? { ...bias, gainError: bias.gainError ?? null, corrected: bias.isCorrected } : null,
    })),
  };
}
