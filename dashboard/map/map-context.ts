import type { Map as MapLibre } from 'maplibre-gl';
import { createContext, use, useCallback, useMemo, useSyncExternalStore } from 'react';
import type { LatLon } from '#lib/geo/point';
import { wrapLongitude } from '../format/position';
import { boundsOf, toLngLat } from './geometry';

export const MapContext = createContext<MapLibre | undefined>(undefined);

export function useMap(): MapLibre {
  const map = use(MapContext);
  if (!map) throw new Error('This part of a map is outside a MapCanvas.');
  return map;
}

export interface View {
  width: number;
  height: number;
  /** In pixels from the top left. */
  project: (place: LatLon) => { x: number; y: number };
  /** As an SVG element's `points`. */
  points: (places: readonly LatLon[]) => string;
}

/** What the map shows. A component that uses this is drawn again whenever the map moves. */
export function useView(): View {
  const map = useMap();
  const subscribe = useCallback(
    (changed: () => void) => {
      map.on('move', changed);
      return () => void map.off('move', changed);
    },
    [map],
  );
  const camera = useSyncExternalStore(subscribe, () => {
    const { width, height } = map.getCanvas().style;
    return [parseFloat(width), parseFloat(height), ...map.getCenter().toArray(), map.getZoom()].join();
  });
  return useMemo(() => {
    const [width, height, lon] = camera.split(',').map(Number);
    const project: View['project'] = (place) => map.project(toLngLat(place, lon));
    const points: View['points'] = (places) =>
      places
        .map(project)
        .map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`)
        .join(' ');
    return { width, height, project, points };
  }, [map, camera]);
}

/** Rounded to a centimetre, which keeps a campaign file readable. */
export function placeAt(map: MapLibre, x: number, y: number): LatLon {
  const { lat, lng } = map.unproject([x, y]);
  return { lat: Number(lat.toFixed(7)), lon: Number(wrapLongitude(lng).toFixed(7)) };
}

export function fitTo(map: MapLibre, places: readonly LatLon[]): void {
  const { clientWidth, clientHeight } = map.getContainer();
  const side = Math.min(60, clientWidth / 16, clientHeight / 16);
  const padding = { top: clientHeight > 450 ? 76 : side, bottom: side, left: side, right: side };
  map.fitBounds(boundsOf(places), { padding, duration: 0, maxZoom: 18 });
}
