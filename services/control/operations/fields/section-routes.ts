import { z } from 'zod';
import { liveSectionView } from '#lib/api/room-views';
import { thresholdOf } from '#lib/field/aim';
import { excursionProbability } from '#lib/field/excursion';
import { distance, type Point, pointBetween } from '#lib/core/geo/point';
import { lerp } from '#lib/core/numerics/scalar';
import { strictObject } from '#lib/core/schema/strict-object';
import { latitude, longitude } from '#lib/core/schema/values';
import { collect } from '#runtime/network/rpc/collect';
import type { Api, Services } from '#services/control/web/http/api';
import { askModel, FIELD_PATH, inField, tags, viewKeys, wholeMap } from './find-field.js';

const MAX_STATIONS = 100;
const MAX_LAYERS = 40;

const line = z
  .string()
  .transform((text) =>
    text.split(';').map((pair) => pair.split(',').map((part) => (part.trim() ? Number(part) : NaN))),
  )
  .pipe(z.array(z.tuple([latitude, longitude], { error: 'must be LAT,LON;LAT,LON…' })).max(100))
  .describe('LAT,LON;LAT,LON… One point gives a depth profile');

export function sectionRoutes(api: Api, services: Services): void {
  api.get(
    `${FIELD_PATH}/section`,
    {
      schema: {
        tags,
        summary: 'A field along a line, at every layer',
        params: inField,
        querystring: strictObject({ line, ...viewKeys }),
        response: { 200: liveSectionView },
      },
    },
    ({ params, query }) =>
      askModel(services, params, query, async ({ campaign, field, ref }) => {
        const { frame, chart } = campaign;
        const stations = stationsAlong(
          query.line.map(([lat, lon]) => frame.toPoint({ lat, lon })),
          chart.lattice.shape.spacing,
        );
        const layers = chart.lattice.shape.depths;
        const depths = layers.filter((_, k) => k % Math.ceil(layers.length / MAX_LAYERS) === 0);
        const positions = depths.flatMap((depth) =>
          stations.map(({ point }) => frame.toGeoPosition({ ...point, depth })),
        );
        const { seq, mean, variance } = await services.model.predict({ field: ref, positions });
        const table = (of: (m: number, v: number) => number): number[][] =>
          depths.map((_, row) =>
            stations.map((__, k) => of(mean[row * stations.length + k], variance[row * stations.length + k])),
          );
        const { likelihood } = field;
        const threshold =
          field.quantile === undefined
            ? field.threshold
            : thresholdOf(field, wholeMap(await collect(services.model.getMap({ field: ref }))));
        return {
          seq,
          distances: stations.map(({ along }) => along),
          depths,
          mean: table((m, v) => likelihood.moments(m, v).mean),
          sd: table((m, v) => likelihood.moments(m, v).sd),
          excursion: threshold === undefined ? null : table((m, v) => excursionProbability(threshold, m, v)),
        };
      }),
  );
}

/** About one to a cell: any closer, and a gridded model would show the steps between its cells. */
function stationsAlong(corners: readonly Point[], spacing: number): { along: number; point: Point }[] {
  let length = 0;
  const marks = corners.map((corner, k) => (length += distance(corners[Math.max(0, k - 1)], corner)));
  if (length === 0) return [{ along: 0, point: corners[0] }];
  const count = Math.min(MAX_STATIONS, Math.ceil(length / spacing) + 1);
  return Array.from({ length: count }, (_, k) => {
    const along = Math.min(length, lerp(0, length, k / (count - 1)));
    const end = marks.findIndex((mark) => mark >= along && mark > 0);
    const share = (along - marks[end - 1]) / (marks[end] - marks[end - 1]);
    return { along, point: pointBetween(corners[end - 1], corners[end], share) };
  });
}
