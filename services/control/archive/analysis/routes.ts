import { z } from 'zod';
import { comparisonsView, layersView, residualsView } from '#lib/api/analysis-views';
import { FIT_METHODS } from '#lib/field/fitting/fit-methods';
import { number } from '#lib/data/selections/parameters';
import { checkSelection } from '#lib/data/selections/selection';
import { sortiesOf } from '#lib/fleet/sorties/sortie-list';
import { strictObject } from '#lib/core/schema/strict-object';
import { text } from '#lib/core/schema/values';
import { toCommandView } from '#services/control/operations/commanding/command-view';
import { sendFile, whenClosed } from '../exports/send-file.js';
import { FIELD_PATH, inField } from '#services/control/operations/fields/find-field';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import type { Analyst } from './analyst.js';
import { basisShape } from './basis.js';

const PATH = '/campaigns/:campaign';
const common = { tags: ['analysis'], params: inCampaign };
const model = text(1000)
  .optional()
  .describe("An uploaded ocean model. Default: the file of the field's prior");
const analysisShape = {
  ...basisShape,
  fit: z
    .enum([...FIT_METHODS, 'none'])
    .default('likelihood')
    .describe("How each platform's model is fitted. none keeps the campaign's parameters"),
};

export function analysisRoutes(api: Api, { journal }: Services, analyst: Analyst): void {
  api.get(
    `${PATH}/analysis/layers`,
    {
      schema: {
        ...common,
        summary: "The bounds and the biomass of each layer along each platform's track, with 90% intervals",
        querystring: strictObject(analysisShape),
        response: { 200: layersView },
      },
    },
    ({ params, query }, reply) => {
      checkSelection(query);
      return analyst.ask('layers', params.campaign, query, whenClosed(reply));
    },
  );

  api.get(
    `${PATH}/analysis/comparisons`,
    {
      schema: {
        ...common,
        summary: 'Whether platforms agree where they met: pairs, their correlation and a fitted correction',
        querystring: strictObject({
          ...analysisShape,
          minCorrelation: number(0.01, 1).optional().describe('Default: 0.25'),
        }),
        response: { 200: comparisonsView },
      },
    },
    ({ params, query }, reply) => {
      checkSelection(query);
      return analyst.ask('comparisons', params.campaign, query, whenClosed(reply));
    },
  );

  api.get(
    `${FIELD_PATH}/residuals`,
    {
      schema: {
        ...common,
        params: inField,
        summary: 'Measured minus an ocean model, by platform, depth and place',
        querystring: strictObject({
          ...basisShape,
          model,
          variable: text(200).optional().describe("The file's name for the field"),
          cell: number(1, 1e6).optional().describe('Metres'),
          depthBin: number(0.01, 11_000).optional().describe('Metres'),
        }),
        response: { 200: residualsView },
      },
    },
    ({ params: { campaign, field }, query }, reply) => {
      checkSelection({ from: query.from, to: query.to });
      return analyst.ask('residuals', campaign, { ...query, field }, whenClosed(reply));
    },
  );

  api.get(
    `${PATH}/report`,
    {
      schema: {
        ...common,
        summary: 'A report of the campaign, as one HTML file that needs no other',
        querystring: strictObject({ ...analysisShape, model }),
      },
    },
    async ({ params: { campaign }, query }, reply) => {
      checkSelection(query);
      const record = await journal.read(campaign, ({ histories, record: fleet }) => ({
        commands: histories.flatMap((state) =>
          state.commands.map((command) => ({ ...toCommandView(command), decision: null })),
        ),
        sorties: sortiesOf(fleet),
      }));
      const page = await analyst.ask('report', campaign, { ...query, ...record }, whenClosed(reply));
      return sendFile(reply, `${campaign}-report`, 'html', [page]);
    },
  );
}
