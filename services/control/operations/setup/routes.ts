import { readdir, readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { z } from 'zod';
import {
  chartView,
  type DraftView,
  draftView,
  type ExampleView,
  exampleView,
  installationView,
} from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { area, type AreaSettings } from '#lib/campaign/area-schema';
import { openCampaign } from '#lib/campaign/campaign';
import { type CampaignFiles, type FileReader, gatherFiles } from '#lib/campaign/campaign-files';
import { type Area, resolveArea } from '#lib/campaign/resolve-area';
import { InputError } from '#lib/core/input-error';
import { campaignWarnings } from '#lib/fleet/steering/warnings';
import { LINK_KINDS } from '#lib/links/registry';
import { seaChartOf } from '#lib/results/sea-chart';
import { packagePath } from '#runtime/system/package-root';
import { outlinesOf } from '../campaigns/campaign-view.js';
import { readUpload } from '../campaigns/file-store.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { readBaseMap } from '#services/control/web/tiles/base-map-routes';
import { previewPriors } from './preview-prior.js';

const tags = ['set-up'];

export function setupRoutes(api: Api, { database, journal, tiles, canRehearse }: Services): void {
  api.get(
    '/installation',
    { schema: { tags, summary: 'What this installation offers', response: { 200: installationView } } },
    async () => ({ canRehearse, tiles: tiles ?? null, maps: await readBaseMap(database) }),
  );

  api.get(
    '/examples',
    { schema: { tags, summary: 'Campaigns to start from', response: { 200: pageOf(exampleView) } } },
    async () => {
      const files = (await readdir(packagePath('examples'))).filter((file) => file.endsWith('.yaml')).sort();
      return { items: await Promise.all(files.map(readExample)), next: null };
    },
  );

  api.get(
    '/campaigns/:campaign/chart',
    {
      config: { heavy: 'if large' },
      schema: {
        tags,
        summary: "The land and the depth contours in a campaign's own files",
        params: inCampaign,
        response: { 200: chartView },
      },
    },
    async ({ params }) => {
      const campaign = await journal.read(params.campaign, (state) => state.campaign);
      return seaChartOf(campaign, campaign.settings.area, campaign.files);
    },
  );

  api.post(
    '/drafts/check',
    {
      config: { heavy: 'always' },
      schema: {
        tags,
        summary: 'Read a campaign file, with the uploads that it names, and store nothing',
        body: z.record(z.string(), z.unknown()),
        response: { 200: draftView },
      },
    },
    async ({ body }) => {
      const read: FileReader = (file) => readUpload(database, file);
      try {
        const campaign = await openCampaign(body, read, LINK_KINDS);
        const priors = previewPriors(campaign);
        return {
          problem: null,
          ...preview(campaign, campaign.settings.area, campaign.files),
          priors,
          warnings: [...campaignWarnings(campaign), ...priors.flatMap(({ warning }) => warning ?? [])],
        };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return {
          problem: error.message,
          ...(await previewAlone(body.area, read).catch(() => ({ area: null, chart: null }))),
          priors: [],
          warnings: [],
        };
      }
    },
  );
}

type Preview = Pick<DraftView, 'area' | 'chart'>;

function preview(resolved: Area, settings: AreaSettings, files: CampaignFiles): Preview {
  const { shape, nodes } = resolved.chart.lattice;
  return {
    area: { ...outlinesOf(resolved), spacing: shape.spacing, nodes: nodes.length },
    chart: seaChartOf(resolved, settings, files),
  };
}

async function previewAlone(given: unknown, read: FileReader): Promise<Preview> {
  const settings = area.parse(given);
  const files = await gatherFiles(settings, read);
  return preview(resolveArea(settings, files), settings, files);
}

/** An example says what it is for in its description, or else in its first comment. */
async function readExample(file: string): Promise<ExampleView> {
  const text = await readFile(packagePath(`examples/${file}`), 'utf8');
  const document = parse(text, { merge: true }) as { name: string; description?: string };
  const summary = document.description ?? /^# (?!yaml-language-server)(.*)/m.exec(text)?.[1] ?? '';
  return { name: document.name, summary, document };
}
