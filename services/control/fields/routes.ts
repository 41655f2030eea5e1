import { z } from 'zod';
import { type FieldView, fieldView } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import { excursionProbability } from '#lib/field/excursion';
import type { Field } from '#lib/field/field';
import { InputError } from '#lib/input-error';
import { strictObject, suggestion } from '#lib/schema/strict-object';
import { name } from '#lib/schema/values';
import type { GetMapResponse } from '#proto/model';
import { collect } from '#runtime/rpc/collect';
import type { Api, Services } from '../http/api.js';
import { inCampaign } from '../http/paging.js';
import { NotFound } from '#lib/fleet/refusals';

export function fieldRoutes(api: Api, { journal, model }: Services): void {
  api.get(
    '/campaigns/:campaign/fields/:field',
    {
      schema: {
        tags: ['fields'],
        summary: 'The map of a field, from every observation stored so far',
        params: inCampaign.extend({ field: name }),
        querystring: strictObject({
          depth: z.coerce.number().optional().describe('One layer. Default: all'),
        }),
        response: { 200: fieldView },
      },
    },
    async ({ params, query: { depth } }) => {
      const { campaign, seq } = await journal.read(params.campaign, (state) => ({
        campaign: state.campaign,
        seq: state.seq,
      }));
      const field = campaign.fields.find((candidate) => candidate.name === params.field);
      if (!field)
        throw new NotFound(
          `There is no field "${params.field}". ${suggestion(
            params.field,
            campaign.fields.map((f) => f.name),
          )}`,
        );
      const { depths } = campaign.chart.lattice.shape;
      if (depth !== undefined && !depths.includes(depth))
        throw new InputError(`depth: ${depth} is not a layer. Use one of: ${depths.join(', ')}.`);

      const chunks = await collect(
        model.getMap({ field: { campaign: campaign.name, field: field.name, minSeq: seq } }),
      );
      return toFieldView(campaign, field, chunks, depth);
    },
  );
}

function toFieldView(
  { chart: { lattice }, frame }: Campaign,
  field: Field,
  chunks: GetMapResponse[],
  depth: number | undefined,
): FieldView {
  const { nodes, columns, shape } = lattice;
  const { threshold } = field;
  const isWanted = (_: unknown, node: number): boolean => depth === undefined || nodes[node].depth === depth;
  const mean = chunks.flatMap((chunk) => chunk.mean).filter(isWanted);
  const variance = chunks.flatMap((chunk) => chunk.variance).filter(isWanted);
  const places = columns.map((column) => frame.toLatLon(column));
  return {
    field: field.name,
    unit: field.unit ?? null,
    threshold: threshold ?? null,
    seq: chunks[0].seq,
    depths: [...shape.depths],
    cell: lattice.outline(),
    nodes: {
      lat: mean.map((_, k) => places[k % places.length].lat),
      lon: mean.map((_, k) => places[k % places.length].lon),
      depth: nodes.filter(isWanted).map((node) => node.depth),
      mean,
      sd: variance.map(Math.sqrt),
      excursion:
        threshold === undefined ? null : mean.map((m, k) => excursionProbability(threshold, m, variance[k])),
    },
  };
}
