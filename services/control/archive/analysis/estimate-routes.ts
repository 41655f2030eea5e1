import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { cubeView, estimatesView, sectionView } from '#lib/api/analysis-views';
import { timeSchema } from '#lib/api/observation-schema';
import type { Campaign } from '#lib/campaign/campaign';
import { csvTable } from '#lib/data/formats/export/csv';
import { writeGrid } from '#lib/data/formats/export/netcdf-grid';
import { listOf, number, parameter, readBox, readDepth, readTime } from '#lib/data/selections/parameters';
import {
  alongLine,
  areaBounds,
  checkPlaces,
  cubeAxes,
  cubePlaces,
  MAX_PLACES,
  type QueryPlace,
} from '#lib/results/sampling';
import { checkSelection } from '#lib/data/selections/selection';
import { parseLine } from '#lib/data/selections/wkt';
import { refuse } from '#lib/core/schema/problems';
import { strictObject } from '#lib/core/schema/strict-object';
import { latitude, longitude, MAX_DEPTH } from '#lib/core/schema/values';
import { netcdfFile } from '../exports/netcdf-file.js';
import { fileNameOf, provenanceOf } from '../exports/provenance.js';
import { sendFile, whenClosed } from '../exports/send-file.js';
import { FIELD_PATH, inField, locateField, tags } from '#services/control/operations/fields/find-field';
import type { Api, Services } from '#services/control/web/http/api';
import type { Analyst } from './analyst.js';
import type { Basis } from './archive.js';
import { basisShape } from './basis.js';
import type { Estimates } from './estimate-field.js';
import { toCubeView, toEstimatesView, toSectionView } from './estimate-views.js';

type FieldParams = z.output<typeof inField>;

const PATH = `${FIELD_PATH}/estimates`;
const common = { tags, params: inField };
const tabular = { ...basisShape, format: z.enum(['json', 'csv']).default('json') };
const time = listOf(readTime).optional().describe('Separated by commas. Default: that of the latest reading');
const depth = listOf(readDepth).optional().describe("Separated by commas. Default: the campaign's layers");
const layersOf = ({ chart }: Campaign): number[] => [...chart.lattice.shape.depths];

/** The model at any places and times, from all the stored readings. */
export function estimateRoutes(api: Api, { journal }: Services, analyst: Analyst): void {
  const estimate = (
    reply: FastifyReply,
    params: FieldParams,
    basis: Basis,
    places: QueryPlace[],
  ): Promise<Estimates> => {
    const { platform, from, to, positions } = basis;
    checkSelection({ from, to });
    const request = { field: params.field, places, platform, from, to, positions };
    return analyst.ask('estimate', params.campaign, request, whenClosed(reply));
  };

  api.get(
    `${PATH}/point`,
    {
      schema: {
        ...common,
        summary: 'The mean and sd of a field at one place, at some depths and times',
        querystring: strictObject({ lat: number(-90, 90), lon: number(-180, 360), depth, time, ...tabular }),
        response: { 200: estimatesView },
      },
    },
    async ({ params, query }, reply) => {
      const { campaign } = await locateField(journal, params);
      const { lat, lon, depth: depths = layersOf(campaign), time: times = [undefined] } = query;
      const places = cubePlaces({ times, depths, lats: [lat], lons: [lon] });
      const estimates = await estimate(reply, params, query, places);
      return query.format === 'csv'
        ? sendCsv(reply, fileNameOf(campaign, params.field), places, estimates)
        : toEstimatesView(places, estimates);
    },
  );

  const point = strictObject({
    lat: latitude,
    lon: longitude,
    depth: z.number().min(-100).max(MAX_DEPTH),
    time: timeSchema.optional(),
  });
  api.post(
    `${PATH}/trajectory`,
    {
      config: { role: 'viewer' },
      schema: {
        ...common,
        summary: 'The mean and sd of a field at each of some points, in order. It changes nothing',
        querystring: strictObject(tabular),
        body: strictObject({ points: z.array(point).min(1).max(MAX_PLACES) }),
        response: { 200: estimatesView },
      },
    },
    async ({ params, query, body: { points } }, reply) => {
      const { campaign } = await locateField(journal, params);
      const estimates = await estimate(reply, params, query, points);
      return query.format === 'csv'
        ? sendCsv(reply, fileNameOf(campaign, params.field), points, estimates)
        : toEstimatesView(points, estimates);
    },
  );

  api.get(
    `${PATH}/section`,
    {
      schema: {
        ...common,
        summary: 'The mean and sd of a field on a curtain below a line',
        querystring: strictObject({
          line: parameter(parseLine).describe(
            'A LINESTRING in well-known text. With M, each vertex has its own time',
          ),
          stations: number(2, MAX_PLACES).default(100),
          depth,
          time: parameter(readTime).optional().describe('Default: that of the latest reading'),
          ...tabular,
        }),
        response: { 200: sectionView },
      },
    },
    async ({ params, query }, reply) => {
      const { campaign } = await locateField(journal, params);
      const depths = query.depth ?? layersOf(campaign);
      checkPlaces(query.stations * depths.length, 'stations', 'Ask for fewer, or for fewer depths.');
      const stations = alongLine(query.line, Math.round(query.stations));
      const places = depths.flatMap((level) =>
        stations.map(({ lat, lon, time: own }) => ({ lat, lon, depth: level, time: own ?? query.time })),
      );
      const estimates = await estimate(reply, params, query, places);
      return query.format === 'csv'
        ? sendCsv(reply, fileNameOf(campaign, params.field), places, estimates)
        : toSectionView(stations, depths, estimates);
    },
  );

  api.get(
    `${PATH}/cube`,
    {
      schema: {
        ...common,
        summary: 'The mean and sd of a field on a grid of times, depths, latitudes and longitudes',
        querystring: strictObject({
          bbox: parameter(readBox).optional().describe('west,south,east,north. Default: around the area'),
          spacing: number(0.01, 1e6).optional().describe('Metres'),
          depth,
          time,
          ...basisShape,
          format: z.enum(['json', 'csv', 'netcdf', 'geotiff']).default('json'),
        }),
        response: { 200: cubeView },
      },
    },
    async ({ params, query, url }, reply) => {
      const { campaign } = await locateField(journal, params);
      const { format, spacing, bbox = areaBounds(campaign) } = query;
      if (bbox.south === bbox.north || bbox.west === bbox.east)
        refuse(['bbox'], 'has no area. Widen it, or ask for a point.');
      const isFlat = format === 'geotiff';
      for (const key of ['depth', 'time'] as const)
        if (isFlat && (query[key]?.length ?? 1) > 1)
          refuse([key], 'a GeoTIFF has only one. Use netcdf for several.');
      const depths = query.depth ?? layersOf(campaign).slice(0, isFlat ? 1 : undefined);
      const axes = cubeAxes(campaign, { bbox, spacing, depths, times: query.time });
      const places = cubePlaces(axes);
      const estimates = await estimate(reply, params, query, places);
      if (format === 'csv') return sendCsv(reply, fileNameOf(campaign, params.field), places, estimates);
      const cube = toCubeView(axes, estimates);
      if (format === 'json') return cube;
      const chunks = isFlat
        ? [(await import('#lib/data/formats/export/geotiff')).fieldGeotiff(cube, bbox)]
        : netcdfFile((file) => writeGrid(file, cube, provenanceOf(campaign, url)));
      return sendFile(reply, fileNameOf(campaign, params.field), format, chunks);
    },
  );
}

/** As `halocline predict` prints it. */
function sendCsv(
  reply: FastifyReply,
  name: string,
  places: QueryPlace[],
  estimates: Estimates,
): FastifyReply {
  const headings = ['time', 'lat', 'lon', 'depth', 'mean', 'sd'] as const;
  const rows = toEstimatesView(places, estimates).items.map((item) =>
    headings.map((heading) => item[heading]),
  );
  return sendFile(reply, name, 'csv', [csvTable(headings, rows)]);
}
