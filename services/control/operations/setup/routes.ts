import { readdir, readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { z } from 'zod';
import {
  type DraftView,
  draftView,
  type ExampleView,
  exampleView,
  installationView,
} from '#lib/api/room-views';
import { pageOf } from '#lib/api/views';
import { area } from '#lib/campaign/area-schema';
import { openCampaign } from '#lib/campaign/campaign';
import { type FileReader, gatherFiles } from '#lib/campaign/campaign-files';
import { type Area, resolveArea } from '#lib/campaign/resolve-area';
import { InputError } from '#lib/core/input-error';
import { campaignWarnings } from '#lib/fleet/steering/warnings';
import { LINK_KINDS } from '#lib/links/registry';
import { packagePath } from '#runtime/system/package-root';
import { outlinesOf } from '../campaigns/campaign-view.js';
import { readUpload } from '../campaigns/file-store.js';
import type { Api, Services } from '#services/control/web/http/api';

const tags = ['set-up'];

export function setupRoutes(api: Api, { database, tiles, canRehearse }: Services): void {
  api.get(
    '/installation',
    { schema: { tags, summary: 'What this installation offers', response: { 200: installationView } } },
    () => ({ canRehearse, tiles: tiles ?? null }),
  );

  api.get(
    '/examples',
    { schema: { tags, summary: 'Campaigns to start from', response: { 200: pageOf(exampleView) } } },
    async () => {
      const files = (await readdir(packagePath('examples'))).filter((file) => file.endsWith('.yaml')).sort();
      return { items: await Promise.all(files.map(readExample)), next: null };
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
        return { problem: null, area: preview(campaign), warnings: campaignWarnings(campaign) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return {
          problem: error.message,
          area: await previewAlone(body.area, read).catch(() => null),
          warnings: [],
        };
      }
    },
  );
}

function preview(resolved: Area): DraftView['area'] {
  const { shape, nodes } = resolved.chart.lattice;
  return { ...outlinesOf(resolved), spacing: shape.spacing, nodes: nodes.length };
}

async function previewAlone(given: unknown, read: FileReader): Promise<DraftView['area']> {
  const settings = area.parse(given);
  return preview(resolveArea(settings, await gatherFiles(settings, read)));
}

/** An example says what it is for in its description, or else in its first comment. */
async function readExample(file: string): Promise<ExampleView> {
  const text = await readFile(packagePath(`examples/${file}`), 'utf8');
  const document = parse(text, { merge: true }) as { name: string; description?: string };
  const summary = document.description ?? /^# (?!yaml-language-server)(.*)/m.exec(text)?.[1] ?? '';
  return { name: document.name, summary, document };
}
