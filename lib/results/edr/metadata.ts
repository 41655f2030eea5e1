import { isoTime } from '#lib/api/views';
import type { Bounds } from '#lib/data/formats/data-file';
import { nearLongitude } from '#lib/core/geo/earth';
import type { Parameters } from './covjson.js';
import { CRS84, OUTPUT_FORMATS, QUERY_TYPES } from './query.js';

export const MEDIA_TYPES = { CoverageJSON: 'application/prs.coverage+json', GeoJSON: 'application/geo+json' };

export const OPEN_API_30 = 'application/vnd.oai.openapi+json;version=3.0';

/** Only those that test/routes/queries.test.ts holds us to. */
export const CONFORMANCE = [
  'http://www.opengis.net/spec/ogcapi-common-1/1.0/conf/core',
  'http://www.opengis.net/spec/ogcapi-common-2/1.0/conf/collections',
  ...['core', 'collections', 'queries', 'json', 'geojson', 'covjson'].map(
    (name) => `http://www.opengis.net/spec/ogcapi-edr-1/1.1/conf/${name}`,
  ),
];

const DEPTH_SYSTEM =
  'VERTCRS["Depth below the sea surface",VDATUM["Instantaneous Water Level"],CS[vertical,1],AXIS["depth (D)",down],LENGTHUNIT["metre",1]]';

export interface Collection {
  id: string;
  title: string;
  description: string;
  bounds: Bounds;
  /** The least and the greatest, or none without readings. */
  times: number[];
  depths: number[];
  parameters: Parameters;
}

export function link(href: string, rel: string, title: string, type = 'application/json'): object {
  return { href, rel, type, title };
}

export function landingPage(
  root: string,
  openApi: string,
  title: string,
  description: string | undefined,
): object {
  return {
    title,
    description: description ?? `Observations and model fields of ${title}`,
    links: [
      link(root, 'self', 'This document'),
      link(
        openApi,
        'service-desc',
        'The definition of the API',
        'application/vnd.oai.openapi+json;version=3.1',
      ),
      link(`${root}/api`, 'service-desc', 'These routes alone', OPEN_API_30),
      link(`${root}/conformance`, 'conformance', 'The conformance classes'),
      link(`${root}/collections`, 'data', 'The collections'),
    ],
  };
}

export function describeCollection(
  root: string,
  { id, title, description, bounds, times, depths, parameters }: Collection,
): object {
  const self = `${root}/collections/${encodeURIComponent(id)}`;
  const formats = { output_formats: OUTPUT_FORMATS, default_output_format: OUTPUT_FORMATS[0] };
  const queries = QUERY_TYPES.map((type) => {
    const variables = {
      title: `${type} query`,
      query_type: type,
      ...formats,
      ...(type === 'cube' && { height_units: ['m'] }),
    };
    return [
      type,
      { link: { ...link(`${self}/${type}`, 'data', variables.title, MEDIA_TYPES.CoverageJSON), variables } },
    ] as const;
  });
  const ends = (values: number[], format: (value: number) => string): string[][] => [
    [values[0], values[values.length - 1]].map(format),
  ];
  const { south, north, west, east } = bounds;
  return {
    ...{ id, title, description },
    links: [
      link(self, 'self', title),
      ...queries.map(([type]) => link(`${self}/${type}`, 'data', `${type} query`, MEDIA_TYPES.CoverageJSON)),
    ],
    extent: {
      spatial: { bbox: [[nearLongitude(west), south, nearLongitude(east), north]], crs: CRS84 },
      ...(times.length > 0 && {
        temporal: {
          interval: ends(times, isoTime),
          values: [times.map(isoTime).join('/')],
          trs: 'http://www.opengis.net/def/uom/ISO-8601/0/Gregorian',
        },
      }),
      ...(depths.length > 0 && {
        vertical: { interval: ends(depths, String), values: depths.map(String), vrs: DEPTH_SYSTEM },
      }),
    },
    data_queries: Object.fromEntries(queries),
    crs: [CRS84],
    output_formats: OUTPUT_FORMATS,
    parameter_names: parameters,
  };
}
