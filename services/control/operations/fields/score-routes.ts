import { z } from 'zod';
import { scoreView } from '#lib/api/room-views';
import { aimOf } from '#lib/field/aim';
import { MAP_CRITERIA, PLACE_CRITERIA } from '#lib/field/criteria';
import { strictObject } from '#lib/core/schema/strict-object';
import { installedAdditions } from '#lib/planning/plugins/installed';
import { collect } from '#runtime/network/rpc/collect';
import type { Api, Services } from '#services/control/web/http/api';
import { askModel, FIELD_PATH, findLayer, inField, tags, viewKeys } from './find-field.js';

/** Each node's score is a sum over the map, and planners wait meanwhile. This bounds the terms in all. */
const MAX_TERMS = 5e6;
const FEWEST_NODES = 100;

export function scoreRoutes(api: Api, services: Services): void {
  api.get(
    `${FIELD_PATH}/score`,
    {
      schema: {
        tags,
        summary: 'What one more reading would be worth at each node of a layer',
        params: inField,
        querystring: strictObject({
          depth: z.coerce.number().optional().describe('Default: the top layer'),
          criterion: z
            .enum([
              ...MAP_CRITERIA,
              ...PLACE_CRITERIA,
              ...installedAdditions().criteria.map(({ name }) => name),
            ])
            .optional()
            .describe('Default: eibv, or ivr without a threshold'),
          ...viewKeys,
        }),
        response: { 200: scoreView },
      },
    },
    ({ params, query }) =>
      askModel(services, params, query, async ({ campaign, field, ref }) => {
        const { columns, nodes, shape } = campaign.chart.lattice;
        const layer = query.depth === undefined ? 0 : findLayer(campaign, query.depth);
        const criterion = query.criterion ?? (aimOf(field).hasThreshold ? 'eibv' : 'ivr');

        const coarseness = Math.sqrt(columns.length / Math.max(FEWEST_NODES, MAX_TERMS / nodes.length));
        const spacing = shape.spacing * Math.max(1, coarseness);
        const block = (k: number): string =>
          coarseness > 1
            ? [columns[k].east, columns[k].north].map((x) => Math.floor(x / spacing)).join()
            : String(k);
        const chosen = [...new Map(columns.map((_, k) => [block(k), k])).values()];

        const request = { field: ref, criterion, nodes: chosen.map((k) => layer * columns.length + k) };
        const chunks = await collect(services.model.scoreNodes(request));
        const places = chosen.map((k) => campaign.frame.toLatLon(columns[k]));
        const [lat, lon] = [places.map((place) => place.lat), places.map((place) => place.lon)];
        return {
          seq: chunks[0].seq,
          criterion,
          spacing,
          nodes: { lat, lon, score: chunks.flatMap(({ gains }) => gains) },
        };
      }),
  );
}
