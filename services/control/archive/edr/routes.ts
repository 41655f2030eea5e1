import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Campaign } from '#lib/campaign/campaign';
import type { Parameters } from '#lib/results/edr/covjson';
import { fieldFeatures, fieldQuestion } from '#lib/results/edr/field-answers';
import {
  type Collection,
  CONFORMANCE,
  describeCollection,
  landingPage,
  link,
  MEDIA_TYPES,
  OPEN_API_30,
} from '#lib/results/edr/metadata';
import { observationAnswer, observationParameters, toSelection } from '#lib/results/edr/observation-answers';
import { edrOpenApi30 } from '#lib/results/edr/open-api';
import {
  commonShape,
  type EdrQuery,
  type OutputFormat,
  QUERY_SHAPES,
  QUERY_TYPES,
} from '#lib/results/edr/query';
import { NotFound } from '#lib/core/refusals';
import { FLAG_SUFFIX, variableIn } from '#lib/data/formats/export/columns';
import { refuse } from '#lib/core/schema/problems';
import { strictObject, suggestion } from '#lib/core/schema/strict-object';
import { text } from '#lib/core/schema/values';
import type { Analyst } from '../analysis/analyst.js';
import { whenClosed } from '../exports/send-file.js';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { listObservations } from '../observations/observation-query.js';
import { readSeries } from '../observations/series-store.js';
import { collectionsOf, MODEL_PREFIX, OBSERVATIONS } from './collections.js';

const ROOT = '/campaigns/:campaign/edr';
const COLLECTION = `${ROOT}/collections/:collection`;
const inCollection = inCampaign.extend({ collection: text(100) });
const tags = ['edr'];
const metadata = {
  tags,
  params: inCampaign,
  querystring: strictObject({ f: z.enum(['json', 'JSON']).optional() }),
};

interface Asked {
  campaign: Campaign;
  collection: Collection;
  query: EdrQuery;
  /** Those that were asked for. */
  parameters: Parameters;
  format: OutputFormat;
}

/** OGC API - Environmental Data Retrieval, with a landing page for each campaign. */
export function edrRoutes(api: Api, { journal, database }: Services, analyst: Analyst): void {
  const open = async (name: string): Promise<{ campaign: Campaign; collections: Collection[] }> => {
    const campaign = await journal.read(name, (state) => state.campaign);
    return { campaign, collections: collectionsOf(campaign, await readSeries(database, name)) };
  };
  const find = async (
    params: z.output<typeof inCollection>,
  ): Promise<Pick<Asked, 'campaign' | 'collection'>> => {
    const { campaign, collections } = await open(params.campaign);
    const collection = collections.find(({ id }) => id === params.collection);
    if (collection) return { campaign, collection };
    throw new NotFound(
      `There is no collection "${params.collection}". ${suggestion(
        params.collection,
        collections.map(({ id }) => id),
      )}`,
    );
  };
  const apiUrl = (request: FastifyRequest): string => originOf(request) + api.prefix;
  const rootUrl = (request: FastifyRequest, name: string): string =>
    `${apiUrl(request)}/campaigns/${encodeURIComponent(name)}/edr`;

  api.get(ROOT, { schema: { ...metadata, summary: 'The landing page' } }, async (request) => {
    const { name, settings } = (await open(request.params.campaign)).campaign;
    return landingPage(rootUrl(request, name), `${apiUrl(request)}/openapi.json`, name, settings.description);
  });
  api.get(
    `${ROOT}/api`,
    { schema: { ...metadata, summary: 'These routes, as OpenAPI 3.0' } },
    async ({ params }, reply) => {
      await journal.read(params.campaign, () => undefined);
      return reply.type(OPEN_API_30).send(JSON.stringify(edrOpenApi30(api.swagger())));
    },
  );
  api.get(
    `${ROOT}/conformance`,
    { schema: { ...metadata, summary: 'The conformance classes' } },
    ({ params }) => journal.read(params.campaign, () => ({ conformsTo: CONFORMANCE })),
  );
  api.get(
    `${ROOT}/collections`,
    { schema: { ...metadata, summary: 'List the collections' } },
    async (request) => {
      const root = rootUrl(request, request.params.campaign);
      const { collections } = await open(request.params.campaign);
      return {
        links: [link(`${root}/collections`, 'self', 'The collections')],
        collections: collections.map((collection) => describeCollection(root, collection)),
      };
    },
  );
  api.get(
    COLLECTION,
    { schema: { ...metadata, params: inCollection, summary: 'Describe a collection' } },
    async (request) =>
      describeCollection(rootUrl(request, request.params.campaign), (await find(request.params)).collection),
  );

  async function observations(
    { campaign, query, parameters, format }: Asked,
    request: FastifyRequest,
  ): Promise<object> {
    const isNamed = query['parameter-name'] ?? query.parameter_names;
    const named = Object.keys(parameters).flatMap(
      (column) => variableIn(column.replace(new RegExp(`${FLAG_SUFFIX}$`), '')) ?? [],
    );
    const limit = Math.round(query.limit ?? 1000);
    const selection = { ...toSelection(query), variable: isNamed && named };
    const rows = await listObservations(database, campaign.name, selection, query.cursor ?? 0, limit + 1);
    const page = rows.slice(0, limit);
    const variables = new Set([...named, ...page.flatMap(({ values }) => Object.keys(values))]);
    const next = new URL(request.url, 'http://localhost');
    next.searchParams.set('cursor', String(page.at(-1)?.ordinal));
    const more = link(
      originOf(request) + next.pathname + next.search,
      'next',
      'The next page',
      MEDIA_TYPES[format],
    );
    return {
      ...observationAnswer(page, observationParameters(campaign, variables), format),
      links: rows.length > limit ? [more] : [],
    };
  }

  async function model(
    { campaign, collection, query, parameters, format }: Asked,
    reply: FastifyReply,
  ): Promise<object> {
    const field = collection.id.slice(MODEL_PREFIX.length);
    const question = fieldQuestion(campaign, query, collection.times.length > 0 ? collection.times : [0, 0]);
    const { places } = question;
    const { times, mean, sd } = await analyst.ask(
      'estimate',
      campaign.name,
      { field, places },
      whenClosed(reply),
    );
    const isInside = places.map((place) => question.isInside(place));
    const ranges = Object.fromEntries(
      Object.keys(parameters).map((name) => [
        name,
        (name === field ? mean : sd).map((value, k) => (isInside[k] ? value : null)),
      ]),
    );
    return format === 'GeoJSON'
      ? fieldFeatures(question, times, ranges)
      : question.toCoverage(times, ranges, parameters);
  }

  for (const type of QUERY_TYPES) {
    const querystring = strictObject({ ...QUERY_SHAPES[type], ...commonShape });
    api.get(
      `${COLLECTION}/${type}`,
      { schema: { tags, params: inCollection, querystring, summary: `The ${type} query` } },
      async (request, reply) => {
        const found = await find(request.params);
        const query = { ...request.query, type } as EdrQuery;
        const format =
          query.f ?? (request.headers.accept?.includes(MEDIA_TYPES.GeoJSON) ? 'GeoJSON' : 'CoverageJSON');
        const asked: Asked = {
          ...found,
          query,
          format,
          parameters: chosen(found.collection.parameters, query),
        };
        const answer =
          found.collection.id === OBSERVATIONS
            ? await observations(asked, request)
            : await model(asked, reply);
        return reply.type(MEDIA_TYPES[format]).send(JSON.stringify(answer));
      },
    );
  }
}

function originOf({ protocol, host }: FastifyRequest): string {
  return `${protocol}://${host}`;
}

function chosen(all: Parameters, query: EdrQuery): Parameters {
  const known = Object.keys(all);
  const wanted = query['parameter-name'] ?? query.parameter_names ?? known;
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown)
    refuse(['parameter-name'], `there is no "${unknown}". ${suggestion(unknown, known.slice(0, 200))}`);
  return Object.fromEntries(wanted.map((name) => [name, all[name]]));
}
