import { z } from 'zod';
import { type FieldView, fieldView } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import { thresholdOf } from '#lib/field/aim';
import { excursionProbability } from '#lib/field/excursion';
import type { Field } from '#lib/field/field';
import { scaleOf } from '#lib/results/field-scale';
import { strictObject } from '#lib/core/schema/strict-object';
import type { GetMapResponse } from '#proto/model';
import { collect } from '#runtime/network/rpc/collect';
import type { Api, Services } from '#services/control/web/http/api';
import {
  askModel,
  FIELD_PATH,
  findLayer,
  inField,
  shownThreshold,
  tags,
  viewKeys,
  wholeMap,
} from './find-field.js';

export function mapRoutes(api: Api, services: Services): void {
  api.get(
    FIELD_PATH,
    {
      schema: {
        tags,
        summary: 'The map of a field, from every observation stored so far',
        params: inField,
        querystring: strictObject({
          depth: z.coerce.number().optional().describe('One layer. Default: all'),
          ...viewKeys,
        }),
        response: { 200: fieldView },
      },
    },
    ({ params, query: { depth, ...view } }) =>
      askModel(services, params, view, async ({ campaign, field, ref }) => {
        if (depth !== undefined) findLayer(campaign, depth);
        const chunks = await collect(services.model.getMap({ field: ref }));
        return toFieldView(campaign, field, chunks, depth);
      }),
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
  const { likelihood } = field;
  const whole = wholeMap(chunks);
  const threshold = thresholdOf(field, whole);
  const isWanted = (_: unknown, node: number): boolean => depth === undefined || nodes[node].depth === depth;
  const mean = [...whole.mean].filter(isWanted);
  const variance = whole.variance.filter(isWanted);
  const moments = mean.map((m, k) => likelihood.moments(m, variance[k]));
  const places = columns.map((column) => frame.toLatLon(column));
  return {
    field: field.name,
    unit: field.unit ?? null,
    threshold: shownThreshold(campaign, field, threshold),
    seq: chunks[0].seq,
    scale: scaleOf(field, nodes[0], whole),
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
