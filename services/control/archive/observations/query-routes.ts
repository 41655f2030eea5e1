import { z } from 'zod';
import { binView, seriesView } from '#lib/api/data-views';
import { observationPage } from '#lib/data/observation-view';
import { observationView, pageOf } from '#lib/api/views';
import { csvTable } from '#lib/data/formats/export/csv';
import { number } from '#lib/data/selections/parameters';
import { checkSelection, type Selection, selectionShape, UNFAILED } from '#lib/data/selections/selection';
import { refuse } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import type { Exporter } from '../exports/exporter.js';
import { fileNameOf, provenanceOf } from '../exports/provenance.js';
import { sendFile, whenClosed } from '../exports/send-file.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { binObservations } from './bin-query.js';
import { checkNames } from './check-names.js';
import { listObservations } from './observation-query.js';
import { readSeries, type Series } from './series-store.js';
import { toSeriesViews } from './series-view.js';

const PATH = '/campaigns/:campaign/observations';
const MAX_VARIABLES = 500;
const common = { tags: ['observations'], params: inCampaign };

export function queryRoutes(api: Api, { journal, database }: Services, exporter: Exporter): void {
  api.get(
    PATH,
    {
      schema: {
        ...common,
        summary: 'List observations in the order that they were stored, or export them by platform and time',
        querystring: pageQuery({
          ...selectionShape,
          format: z
            .enum(['json', 'csv', 'geojson', 'parquet', 'netcdf', 'og1', 'erddap'])
            .default('json')
            .describe('Only json is paged'),
        }),
        response: { 200: pageOf(observationView) },
      },
    },
    async ({ params, query: { format, cursor, limit, ...selection }, url }, reply) => {
      checkSelection(selection);
      const campaign = await journal.read(params.campaign, (state) => state.campaign);
      if (format === 'json') {
        const rows = await listObservations(database, campaign.name, selection, cursor ?? 0, limit + 1);
        const page = observationPage(
          toPage(
            rows,
            limit,
            ({ ordinal }) => ordinal,
            (row) => row,
          ),
        );
        // As bytes, which pass the schema by: checking them would take longer than finding them.
        return reply
          .type('application/json; charset=utf-8')
          .send(Buffer.from(page.buffer, 0, page.length) as never);
      }
      const paging = /[?&](cursor|limit)=/.exec(url)?.[1];
      if (paging) refuse([paging], `applies only to json. A ${format} file has all that is selected.`);
      const series = await readSeries(database, campaign.name);
      checkNames(series, selection);
      const units = new Map(
        toSeriesViews(campaign, series).map(({ variable, unit }) => [variable, unit ?? undefined]),
      );
      if (!selection.variable && units.size > MAX_VARIABLES)
        refuse(
          ['variable'],
          `a file has at most ${MAX_VARIABLES} variables, and there are ${units.size}. Name some.`,
        );
      if (format === 'og1') await checkOneMission(database, campaign.name, series, selection);
      const chunks = exporter.chunksOf(
        { format, selection, units, provenance: provenanceOf(campaign, url) },
        whenClosed(reply),
      );
      return sendFile(reply, fileNameOf(campaign, format === 'og1' ? 'og1' : 'observations'), format, chunks);
    },
  );

  api.get(
    `${PATH}/series`,
    {
      schema: {
        ...common,
        summary: 'List what each platform has measured, when, and at what depths',
        querystring: strictObject({}),
        response: { 200: pageOf(seriesView) },
      },
    },
    async ({ params }) => {
      const campaign = await journal.read(params.campaign, (state) => state.campaign);
      const items = toSeriesViews(campaign, await readSeries(database, campaign.name));
      return { items, next: null };
    },
  );

  api.get(
    `${PATH}/bins`,
    {
      schema: {
        ...common,
        summary:
          'Statistics of each platform and variable, in bins of time or depth. By default failed values are left out',
        querystring: strictObject({
          ...selectionShape,
          timeBin: number(0.001, 1e9).optional().describe('Seconds'),
          depthBin: number(0.001, 11_000).optional().describe('Metres'),
          format: z.enum(['json', 'csv']).default('json'),
        }),
        response: { 200: pageOf(binView) },
      },
    },
    async ({ params, query: { format, timeBin, depthBin, ...given } }, reply) => {
      checkSelection(given);
      const campaign = await journal.read(params.campaign, (state) => state.campaign);
      const { name, frame } = campaign;
      checkNames(await readSeries(database, name), given);
      const selection = { ...given, flag: given.flag ?? UNFAILED };
      const items = await binObservations(database, name, selection, { timeBin, depthBin }, frame.origin.lon);
      if (format === 'json') return { items, next: null };
      const headings = binView.keyof().options;
      const rows = items.map((bin) => headings.map((heading) => bin[heading]));
      return sendFile(reply, fileNameOf(campaign, 'bins'), 'csv', [csvTable(headings, rows)]);
    },
  );
}

async function checkOneMission(
  database: Services['database'],
  campaign: string,
  series: readonly Series[],
  selection: Selection,
): Promise<void> {
  const platforms = new Set(selection.platform ?? series.map(({ platform }) => platform));
  if (platforms.size > 1)
    refuse(
      ['platform'],
      `an OG1.0 file is of one platform. Name one of: ${[...platforms].slice(0, 20).join(', ')}.`,
    );
  if ((await listObservations(database, campaign, selection, 0, 1)).length === 0)
    refuse(['format'], 'an OG1.0 file starts from its first reading, and none is selected.');
}
