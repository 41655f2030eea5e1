import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { type FieldView, fieldView } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import type { LatLon } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';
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

/** The maps that are kept, in characters of JSON, and for how many milliseconds. */
const KEPT = { maxSize: 16_000_000, ttl: 60_000 };

interface Drawn {
  seq: number;
  /** All of the view but `seq`. */
  json: string;
}

export function mapRoutes(api: Api, services: Services): void {
  // A map is drawn once for each change, however many ask for it, and whether or not it is ready when they do.
  const maps = new LRUCache<string, Drawn, () => Promise<Drawn>>({
    ...KEPT,
    ttlAutopurge: true,
    ignoreFetchAbort: true,
    sizeCalculation: ({ json }) => json.length,
    fetchMethod: (_key, _stale, { context: draw }) => draw(),
  });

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
    async ({ params, query }, reply) => {
      const { depth, ...view } = query;
      const draw = (): Promise<Drawn> =>
        askModel(services, params, view, async ({ campaign, field, ref }) => {
          if (depth !== undefined) findLayer(campaign, depth);
          const chunks = await collect(services.model.getMap({ field: ref }));
          return { seq: chunks[0].seq, json: JSON.stringify(toFieldView(campaign, field, chunks, depth)) };
        });
      const [head, change] = await services.journal.read(
        params.campaign,
        (state) => [state.seq, [state.incarnation, state.mapSeq]] as const,
      );
      const { seq, json } = await maps.forceFetch(JSON.stringify([params, query, change]), { context: draw });
      // Nothing since it was drawn has changed it, so it is also the map of the journal's end.
      const body = `{"seq":${view.seq === undefined ? Math.max(seq, head) : seq},${json.slice(1)}`;
      return reply.type('application/json').send(body as never);
    },
  );
}

const placesOfColumns = new WeakMap<Campaign, LatLon[]>();

function toFieldView(
  campaign: Campaign,
  field: Field,
  chunks: GetMapResponse[],
  depth: number | undefined,
): Omit<FieldView, 'seq'> {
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
  const places = entryOf(placesOfColumns, campaign, () => columns.map((column) => frame.toLatLon(column)));
  return {
    field: field.name,
    unit: field.unit ?? null,
    threshold: shownThreshold(campaign, field, threshold),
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
