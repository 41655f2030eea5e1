import { z } from 'zod';
import { type FieldView, fieldView } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import { excursionProbability } from '#lib/field/excursion';
import type { Field } from '#lib/field/field';
import { InputError } from '#lib/input-error';
import { strictObject } from '#lib/schema/strict-object';
import { text } from '#lib/schema/values';
import type { GetMapResponse } from '#proto/model';
import { collect } from '#runtime/rpc/collect';
import type { Api, Services } from '../http/api.js';
import { asRefusal, FIELD_PATH, inField, locateField, tags } from './find-field.js';
import { instant } from './instant.js';

export function mapRoutes(api: Api, { journal, model }: Services): void {
  api.get(
    FIELD_PATH,
    {
      schema: {
        tags,
        summary: 'The map of a field, from every observation stored so far',
        params: inField,
        querystring: strictObject({
          depth: z.coerce.number().optional().describe('One layer. Default: all'),
          platform: text(200).optional().describe("From this platform's readings alone. Default: fused"),
          time: instant.optional().describe('Default: that of the latest reading'),
        }),
        response: { 200: fieldView },
      },
    },
    async ({ params, query: { depth, platform, time } }) => {
      const { campaign, field, ref } = await locateField(journal, params);
      const { depths } = campaign.chart.lattice.shape;
      if (depth !== undefined && !depths.includes(depth))
        throw new InputError(`depth: ${depth} is not a layer. Use one of: ${depths.join(', ')}.`);
      const chunks = await collect(model.getMap({ field: { ...ref, platform, time, settled: true } })).catch(
        asRefusal,
      );
      return toFieldView(campaign, field, chunks, depth);
    },
  );
}

function toFieldView(
  campaign: Campaign,
  field: Field,
  chunks: GetMapResponse[],
  depth: number | undefined,
): FieldView {
  const {
    chart: { lattice },
    frame,
  } = campaign;
  const { nodes, columns, shape } = lattice;
  const { threshold, likelihood } = field;
  const isWanted = (_: unknown, node: number): boolean => depth === undefined || nodes[node].depth === depth;
  const mean = chunks.flatMap((chunk) => chunk.mean).filter(isWanted);
  const variance = chunks.flatMap((chunk) => chunk.variance).filter(isWanted);
  const moments = mean.map((m, k) => likelihood.moments(m, variance[k]));
  const places = columns.map((column) => frame.toLatLon(column));
  return {
    field: field.name,
    unit: field.unit ?? null,
    threshold: campaign.settings.fields[field.name].threshold ?? null,
    seq: chunks[0].seq,
    depths: [...shape.depths],
    cell: lattice.outline(),
    nodes: {
      lat: mean.map((_, k) => places[k % places.length].lat),
      lon: mean.map((_, k) => places[k % places.length].lon),
      depth: nodes.filter(isWanted).map((node) => node.depth),
      mean: moments.map((moment) => moment.mean),
      sd: moments.map(({ sd }) => sd),
      excursion:
        threshold === undefined ? null : mean.map((m, k) => excursionProbability(threshold, m, variance[k])),
    },
  };
}
