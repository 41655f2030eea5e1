import { z } from 'zod';
import { previewView } from '#lib/api/life-views';
import { campaignSummary, type CampaignView, campaignView, pageOf } from '#lib/api/views';
import { type Campaign, openCampaign } from '#lib/campaign/campaign';
import { MAX_FILE_BYTES } from '#lib/campaign/campaign-files';
import { campaignSchema } from '#lib/campaign/campaign-schema';
import { openCampaignText } from '#lib/campaign/campaign-text';
import { Conflict } from '#lib/core/refusals';
import { InputError } from '#lib/core/input-error';
import { parseDocument } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { name, text } from '#lib/core/schema/values';
import { LINK_KINDS } from '#lib/links/registry';
import { type Additions, mergeAdditions } from '#lib/planning/plugins/additions';
import { installedAdditions } from '#lib/planning/plugins/installed';
import { audit } from '#services/control/web/access/audit';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign, pageQuery, toPage } from '#services/control/web/http/paging';
import { toCampaignView } from './campaign-view.js';
import { defineCampaign } from './define-campaign.js';
import { readUpload, storeUpload } from './file-store.js';
import { previewSettings } from './preview.js';

const tags = ['campaigns'];
/** YAML is slow to parse. */
const MAX_YAML_BYTES = 1024 * 1024;
/** The body is checked as a campaign file is, with the same messages; its schema here is for OpenAPI. */
const checkedLater = { validatorCompiler: () => (value: unknown) => ({ value }) };
const rehearseQuery = strictObject({
  simulate: z
    .enum(['true', 'false'])
    .optional()
    .describe('true makes it a rehearsal, with simulated vehicles'),
});

export function campaignRoutes(api: Api, services: Services): void {
  const { journal, database, simulateNew, canRehearse } = services;
  const view = async (campaign: string): Promise<CampaignView> =>
    toCampaignView(services, await journal.read(campaign, (state) => state));
  const document = campaignSchema(LINK_KINDS, installedAdditions());
  const open = (body: unknown, kept: Partial<Additions> = {}): Promise<Campaign> => {
    const additions = mergeAdditions(installedAdditions(), kept);
    const read = (file: string): Promise<Uint8Array> => readUpload(database, file);
    return body instanceof Uint8Array
      ? openCampaignText('body', body, read, LINK_KINDS, () => additions)
      : openCampaign(body, read, LINK_KINDS, additions);
  };
  const replacement = async (wanted: string, body: unknown): Promise<Campaign> => {
    const campaign = await open(body, await journal.read(wanted, (state) => state.campaign.additions));
    if (campaign.name === wanted) return campaign;
    throw new InputError(`name: must be "${wanted}", as in the URL. A campaign cannot be renamed.`);
  };
  api.addContentTypeParser(
    ['application/yaml', 'application/x-yaml', 'text/yaml'],
    { parseAs: 'buffer', bodyLimit: MAX_YAML_BYTES },
    (_, body, done) => done(null, body),
  );

  api.get('/campaign.schema.json', { schema: { tags, summary: 'The JSON Schema of a campaign file' } }, () =>
    z.toJSONSchema(document, { io: 'input' }),
  );

  api.get(
    '/campaigns',
    {
      schema: {
        tags,
        summary: 'List campaigns',
        querystring: pageQuery({}).extend({ cursor: name.optional() }),
        response: { 200: pageOf(campaignSummary) },
      },
    },
    async ({ query: { cursor = '', limit } }) => {
      const rows = await database.campaign.findMany({
        where: { name: { gt: cursor } },
        orderBy: { name: 'asc' },
        take: limit + 1,
      });
      return toPage(
        rows,
        limit,
        (row) => row.name,
        (row) => ({
          name: row.name,
          seq: Number(row.head),
          finishedAt: row.finishedAt?.toISOString() ?? null,
        }),
      );
    },
  );

  api.post(
    '/campaigns',
    {
      ...checkedLater,
      config: { heavy: 'always' },
      schema: {
        tags,
        summary: 'Create a campaign, from JSON or YAML',
        querystring: rehearseQuery,
        body: document,
        response: { 201: campaignView },
      },
    },
    async ({ body, query, actor, role }, reply) => {
      const simulated = parseDocument(rehearseQuery, query).simulate === 'true' || simulateNew;
      if (simulated && !canRehearse)
        throw new Conflict('Separate services run no simulated vehicles. Rehearse under "halocline up".');
      const campaign = await open(body);
      await defineCampaign(journal, campaign, { actor, role, simulated, mayReplace: false });
      reply.code(201).header('location', `/api/v1/campaigns/${encodeURIComponent(campaign.name)}`);
      return view(campaign.name);
    },
  );

  api.get(
    '/campaigns/:campaign',
    {
      config: { heavy: 'if large' },
      schema: { tags, summary: 'Get a campaign', params: inCampaign, response: { 200: campaignView } },
    },
    ({ params }) => view(params.campaign),
  );

  api.put(
    '/campaigns/:campaign',
    {
      ...checkedLater,
      config: { heavy: 'always' },
      schema: {
        tags,
        summary: "Replace a campaign's settings",
        params: inCampaign,
        body: document,
        response: { 200: campaignView },
      },
    },
    async ({ params, body, actor, role }) => {
      const campaign = await replacement(params.campaign, body);
      await defineCampaign(journal, campaign, { actor, role, simulated: false, mayReplace: true });
      return view(campaign.name);
    },
  );

  api.put(
    '/campaigns/:campaign/preview',
    {
      ...checkedLater,
      config: { heavy: 'always' },
      schema: {
        tags,
        summary: 'Say what the same PUT of the campaign would do, and store nothing',
        params: inCampaign,
        body: document,
        response: { 200: previewView },
      },
    },
    async ({ params, body, actor, role }) =>
      previewSettings(services, await replacement(params.campaign, body), { actor, role }),
  );

  void api.register((scope: Api, _, done) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, parsed) => parsed(null, body));
    scope.put(
      '/files/:name',
      {
        bodyLimit: MAX_FILE_BYTES,
        schema: {
          tags,
          summary: 'Upload a file for campaigns to name. The body is its bytes',
          params: z.object({ name: text(1024) }),
          response: { 200: z.object({ name: z.string(), bytes: z.number(), sha256: z.string() }) },
        },
      },
      async ({ params, body, actor }) => {
        if (!(body instanceof Uint8Array) || body.length === 0)
          throw new InputError('The file is empty. Send its bytes as the body.');
        const sha256 = await storeUpload(database, params.name, body);
        await audit(database, actor, `Uploaded ${params.name} (SHA-256 ${sha256}).`);
        return { name: params.name, bytes: body.length, sha256 };
      },
    );
    done();
  });
}
