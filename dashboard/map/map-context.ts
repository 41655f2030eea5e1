import type { Map as MapLibre } from 'maplibre-gl';
import { createContext, use, useCallback, useMemo, useSyncExternalStore } from 'react';
import { nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { lngLatBounds, toLngLat } from './geometry';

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
  return { lat: Number(lat.toFixed(7)), lon: Number(nearLongitude(lng).toFixed(7)) };
}

/** What each map was last fitted to, until the user moves it. */
const fitted = new WeakMap<MapLibre, readonly LatLon[]>();

/** Clear of the layer bar on a wide map, and of the legend on a narrow one. */
export function fitTo(map: MapLibre, places: readonly LatLon[]): void {
  const { clientWidth, clientHeight } = map.getContainer();
  const [top, bottom, right] = clientWidth > 700 ? [68, 28, 60] : [12, 44, 56];
  const squeeze = Math.min(1, clientHeight / 240);
  const padding = { top: squeeze * top, bottom: squeeze * bottom, left: 16, right };
  map.fitBounds(lngLatBounds(places), { padding, duration: 0, maxZoom: 18 });
  fitted.set(map, places);
}

/** Keeps a fitted map fitted as panels open and close around it. */
export function keepFitted(map: MapLibre): void {
  const camera = (): string => [...map.getCenter().toArray(), map.getZoom()].join();
  let last = camera();
  map.on('moveend', () => {
    if (camera() !== last) fitted.delete(map);
    last = camera();
  });
  map.on('resize', () => {
    const places = fitted.get(map);
    if (places) queueMicrotask(() => fitTo(map, places));
  });
}
