import type { Map as MapLibre } from 'maplibre-gl';
import { createContext, use } from 'react';
import { nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { type Camera, fitCamera, fromMercator, toMercator, WORLD } from './camera';
import { toLngLat } from './geometry';

export const MapContext = createContext<MapLibre | undefined>(undefined);
export const ViewContext = createContext<View | undefined>(undefined);

/** What moves the map and draws its tiles. Until it has loaded, the map stands still. */
export function useMap(): MapLibre | undefined {
  return use(MapContext);
}

export interface View {
  width: number;
  height: number;
  /** In pixels from the top left. */
  project: (place: LatLon) => { x: number; y: number };
  /** Its longitudes run on past ±180°. */
  unproject: (x: number, y: number) => LatLon;
  /** As an SVG element's `points`. */
  points: (places: readonly LatLon[]) => string;
}

/** What the map shows. A component that uses this is drawn again whenever the map moves. */
export function useView(): View {
  const view = use(ViewContext);
  if (!view) throw new Error('This part of a map is outside a MapCanvas.');
  return view;
}

export function viewOf({ width, height, lon, lat, zoom }: Camera): View {
  const [scale, middle] = [WORLD * 2 ** zoom, toMercator([lon, lat])];
  const [left, top] = [scale * middle[0] - width / 2, scale * middle[1] - height / 2];
  const project: View['project'] = (place) => {
    const point = toMercator(toLngLat(place, lon));
    return { x: scale * point[0] - left, y: scale * point[1] - top };
  };
  const points: View['points'] = (places) =>
    places
      .map(project)
      .map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`)
      .join(' ');
  const unproject: View['unproject'] = (x, y) => fromMercator((left + x) / scale, (top + y) / scale);
  return { width, height, project, unproject, points };
}

/** Rounded to a centimetre, which keeps a campaign file readable. */
export function placeAt({ unproject }: View, x: number, y: number): LatLon {
  const { lat, lon } = unproject(x, y);
  return { lat: Number(lat.toFixed(7)), lon: Number(nearLongitude(lon).toFixed(7)) };
}

/** What each map was last fitted to, until the user moves it. */
const fitted = new WeakMap<MapLibre, readonly LatLon[]>();

export function fitTo(map: MapLibre, places: readonly LatLon[]): void {
  const { clientWidth, clientHeight } = map.getContainer();
  const { lon, lat, zoom } = fitCamera(places, clientWidth, clientHeight);
  map.jumpTo({ center: [lon, lat], zoom });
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
