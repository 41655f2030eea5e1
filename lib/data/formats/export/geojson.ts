import type { Feature, Point } from 'geojson';
import { isoTime } from '#lib/api/views';
import { nearLongitude } from '#lib/core/geo/earth';
import { flagsOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';
import { SIMULATED } from './provenance.js';

/** The properties are flat, as a GIS wants them. A third coordinate would be a height, so depth is one of them. */
export function observationFeature(reading: Observation): Feature<Point> {
  const { id, platform, time, lat, lon, depth, values } = reading;
  const flags = flagsOf(reading);
  const properties: Record<string, unknown> = { [ID_COLUMN]: id, platform, time: isoTime(time), depth };
  for (const [variable, value] of Object.entries(values)) {
    properties[columnFor(variable)] = value;
    properties[columnFor(variable) + FLAG_SUFFIX] = flags[variable];
  }
  return {
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [nearLongitude(lon), lat] },
    properties,
  };
}

/** A feature to a line. */
export async function* observationsGeojson(
  pages: AsyncIterable<readonly Observation[]>,
  isSimulated = false,
): AsyncGenerator<string> {
  const note = isSimulated ? `"simulated":true,"description":${JSON.stringify(SIMULATED)},` : '';
  yield `{"type":"FeatureCollection",${note}"features":[`;
  let separator = '\n';
  for await (const page of pages) {
    yield separator + page.map((reading) => JSON.stringify(observationFeature(reading))).join(',\n');
    separator = ',\n';
  }
  yield '\n]}\n';
}
