import { isoTime } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import { unitOf } from '#lib/campaign/unit-of';
import { columnFor, FLAG_SUFFIX } from '#lib/data/formats/export/columns';
import { observationFeature } from '#lib/data/formats/export/geojson';
import { nearLongitude } from '#lib/core/geo/earth';
import { flagsOf } from '#lib/data/quality/usable-values';
import type { Selection } from '#lib/data/selections/selection';
import type { Vertex } from '#lib/data/selections/wkt';
import type { Observation } from '#proto/events';
import { collection, coverage, parameterOf, type Parameters } from './covjson.js';
import { type Choice, type EdrQuery, type OutputFormat, verticalOf } from './query.js';

const WITHIN = 50;
/** No reading is ever at exactly one depth, so each z takes in this many metres to either side. */
const LEVEL = 0.5;

export function observationParameters(campaign: Campaign, variables: Iterable<string>): Parameters {
  return Object.fromEntries(
    [...variables].flatMap((variable) => [
      [columnFor(variable), parameterOf(variable, unitOf(campaign, variable))],
      [columnFor(variable) + FLAG_SUFFIX, parameterOf(variable, undefined, 'QARTOD flag')],
    ]),
  );
}

/** A trajectory's own depths and times limit the readings to their ranges. */
export function toSelection(query: EdrQuery): Selection {
  const vertices = query.type === 'position' || query.type === 'trajectory' ? query.coords : [];
  const limits = (
    axis: 'depth' | 'time',
    given: Choice | undefined,
    margin: number,
  ): (number | undefined)[] => {
    if (given && 'from' in given) return [given.from, given.to];
    const values = given?.values ?? vertices.flatMap((vertex) => vertex[axis] ?? []);
    return values.length > 0 ? [Math.min(...values) - margin, Math.max(...values) + margin] : [];
  };
  const each = (given: Choice | undefined, margin: number): [number, number][] | undefined =>
    given && 'values' in given ? given.values.map((value) => [value - margin, value + margin]) : undefined;
  const z = verticalOf(query);
  const [minDepth, maxDepth] = limits('depth', z, LEVEL);
  const [from, to] = limits('time', query.datetime, 0);
  const paths: Vertex[][] = query.type === 'trajectory' ? [vertices] : vertices.map((vertex) => [vertex]);
  const place =
    query.type === 'area'
      ? { polygon: query.coords }
      : query.type === 'cube'
        ? { bbox: query.bbox }
        : {
            near: {
              paths,
              metres: query.within === undefined ? WITHIN : query.within * (query['within-units'] ?? 1),
            },
          };
  return { minDepth, maxDepth, from, to, depths: each(z, LEVEL), times: each(query.datetime, 0), ...place };
}

export function observationAnswer(
  readings: readonly Observation[],
  parameters: Parameters,
  format: OutputFormat,
): object {
  if (format === 'GeoJSON') {
    const features = readings.map((reading) => ({ ...observationFeature(reading), id: reading.id }));
    return { type: 'FeatureCollection', features, numberReturned: features.length };
  }
  const coverages = readings.map((reading) => {
    const { id, platform, time, lat, lon, depth, values } = reading;
    const flags = flagsOf(reading);
    const ranges = Object.entries(values).flatMap(([variable, value]): [string, number[]][] => [
      [columnFor(variable), [value]],
      [columnFor(variable) + FLAG_SUFFIX, [flags[variable]]],
    ]);
    const axes = {
      x: { values: [nearLongitude(lon)] },
      y: { values: [lat] },
      z: { values: [depth] },
      t: { values: [isoTime(time)] },
    };
    return { ...coverage('Point', axes, [], Object.fromEntries(ranges)), id, 'halocline:platform': platform };
  });
  return collection(coverages, parameters);
}
