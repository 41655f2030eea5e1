import type { CubeView, EstimatesView, SectionView } from '#lib/api/analysis-views';
import { isoTime } from '#lib/api/views';
import type { CubeAxes, QueryPlace } from '#lib/results/sampling';
import type { Estimates } from './estimate-field.js';

export function toEstimatesView(
  places: readonly QueryPlace[],
  { times, mean, sd, ...about }: Estimates,
): EstimatesView {
  const items = places.map(({ lat, lon, depth }, k) => ({
    time: isoTime(times[k]),
    lat,
    lon,
    depth,
    mean: mean[k],
    sd: sd[k],
  }));
  return { ...about, items };
}

export function toSectionView(
  stations: readonly { lat: number; lon: number; distance: number }[],
  depths: number[],
  { times, ...estimates }: Estimates,
): SectionView {
  const dated = stations.map(({ lat, lon, distance }, k) => ({
    time: isoTime(times[k]),
    lat,
    lon,
    distance,
  }));
  return { ...estimates, stations: dated, depths };
}

export function toCubeView(axes: CubeAxes, { times, ...estimates }: Estimates): CubeView {
  return { ...estimates, ...axes, times: axes.times.map((time) => isoTime(time ?? times[0])) };
}
