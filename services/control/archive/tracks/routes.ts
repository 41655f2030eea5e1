import { z } from 'zod';
import { type DiveView, diveView } from '#lib/api/data-views';
import { type Page, pageOf } from '#lib/api/views';
import { AWASH } from '#lib/planning/vehicle';
import { checkSelection, selectionShape } from '#lib/data/selections/selection';
import { strictObject } from '#lib/core/schema/strict-object';
import { text } from '#lib/core/schema/values';
import type { Dive } from '#proto/events';
import type { Analyst } from '../analysis/analyst.js';
import type { Exporter } from '../exports/exporter.js';
import { fileNameOf, provenanceOf } from '../exports/provenance.js';
import { sendFile, whenClosed } from '../exports/send-file.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { readDives, replaceDives } from './dive-store.js';
import { toDiveView } from './dive-view.js';
import { readTracks } from './track-query.js';

const PATH = '/campaigns/:campaign/tracks';
const tags = ['tracks'];
const correction = {
  tags,
  params: inCampaign.extend({ platform: text(200) }),
  response: { 200: pageOf(diveView) },
};

export function trackRoutes(
  api: Api,
  { journal, database }: Services,
  analyst: Analyst,
  exporter: Exporter,
): void {
  const { platform, sortie, from, to, positions } = selectionShape;
  api.get(
    PATH,
    {
      schema: {
        tags,
        summary: "Export every platform's track",
        params: inCampaign,
        querystring: strictObject({
          platform,
          sortie,
          from,
          to,
          positions,
          format: z.enum(['kml']).default('kml'),
        }),
      },
    },
    async ({ params, query: { format, ...selection }, url }, reply) => {
      checkSelection(selection);
      const campaign = await journal.read(params.campaign, (state) => state.campaign);
      // An unknown platform must be refused before the answer starts.
      if (selection.platform) await readTracks(database, campaign.name, selection);
      const order = { format, selection, provenance: provenanceOf(campaign, url) };
      return sendFile(
        reply,
        fileNameOf(campaign, 'tracks'),
        format,
        exporter.chunksOf(order, whenClosed(reply)),
      );
    },
  );

  api.get(
    `${PATH}/corrections`,
    {
      schema: { ...correction, params: inCampaign, summary: 'List the dives whose positions are corrected' },
    },
    async ({ params: { campaign } }) => {
      await journal.read(campaign, () => undefined);
      return { items: (await readDives(database, campaign)).map(toDiveView), next: null };
    },
  );

  const record = (campaign: string, name: string, actor: string, dives: Dive[]): Promise<Page<DiveView>> =>
    journal.write(campaign, async (ledger, tx) => {
      await replaceDives(tx, campaign, name, dives);
      ledger.record('', actor, { $case: 'trackCorrection', trackCorrection: { platform: name, dives } });
      return { items: dives.map((dive) => toDiveView({ ...dive, platform: name })), next: null };
    });

  api.put(
    `${PATH}/corrections/:platform`,
    {
      schema: {
        ...correction,
        summary:
          "Spread the jump at each of a platform's GPS fixes over the dive before it. The original stays",
        body: strictObject({
          surfaceDepth: z
            .number()
            .min(0)
            .max(20)
            .default(AWASH)
            .describe('Metres. Deeper than this is a dive'),
          minJump: z.number().min(0.1).max(10_000).default(3).describe('Metres'),
        }),
      },
    },
    async ({ params, body, actor }, reply) => {
      const dives = await analyst.ask(
        'dives',
        params.campaign,
        { ...body, platform: params.platform },
        whenClosed(reply),
      );
      return record(params.campaign, params.platform, actor, dives);
    },
  );

  api.delete(
    `${PATH}/corrections/:platform`,
    { schema: { ...correction, summary: "Lift the correction of a platform's track" } },
    async ({ params, actor }) => {
      await journal.read(params.campaign, () => undefined);
      await readTracks(database, params.campaign, { platform: [params.platform] });
      return record(params.campaign, params.platform, actor, []);
    },
  );
}
