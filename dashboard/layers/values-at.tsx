import type { ReactNode } from 'react';
import { METRES_PER_DEGREE, nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { significant } from '../format/quantities';
import { usePicture } from '../live/store';
import type { Nodes } from './raster';
import type { Layer } from './use-layer';

function nearestNode({ lat, lon, spacing }: Nodes, place: LatLon): number | undefined {
  const squeeze = Math.cos((place.lat * Math.PI) / 180);
  let best: [node: number | undefined, gap: number] = [undefined, spacing / METRES_PER_DEGREE];
  lat.forEach((_, node) => {
    const gap = Math.hypot(lat[node] - place.lat, squeeze * nearLongitude(lon[node] - place.lon));
    if (gap < best[1]) best = [node, gap];
  });
  return best[0];
}

/** The model's own values at the nearest node, and not the colours blended between nodes. */
export function ValuesAt({
  place,
  layer: { view, shown, choice },
}: {
  place: LatLon;
  layer: Layer;
}): ReactNode {
  const spacing = usePicture(({ campaign }) => campaign.area.spacing);
  const node = view && nearestNode({ ...view.nodes, spacing }, place);
  if (!view || node === undefined) return null;
  const { mean, sd, excursion } = view.nodes;
  const scored = shown && choice.measure === 'score' ? nearestNode(shown.nodes, place) : undefined;
  return (
    <>
      <span>
        {significant(mean[node])} ± {significant(sd[node], 2)} {view.unit}
      </span>
      {excursion && (
        <span>
          {(100 * excursion[node]).toFixed(0)}% below {view.threshold}
        </span>
      )}
      {shown && scored !== undefined && <span>Score {significant(shown.values[scored], 3)}</span>}
    </>
  );
}
