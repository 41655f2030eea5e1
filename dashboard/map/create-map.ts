// MapLibre is as large as the rest of the page, and WebGL is slow to start, so this is loaded on its own.
import 'maplibre-gl/dist/maplibre-gl.css';
import { Map as MapLibre, ScaleControl, setWorkerUrl } from 'maplibre-gl';
import { authorization } from '../session/api';

setWorkerUrl('/maplibre/maplibre-gl-worker.mjs');

/** Undefined without WebGL. It names no fonts or sprites, so it needs no network. */
export function createMap(container: HTMLElement): MapLibre | undefined {
  try {
    const map = new MapLibre({
      container,
      style: { version: 8, sources: {}, layers: [], transition: { duration: 0 } },
      dragRotate: false,
      touchPitch: false,
      doubleClickZoom: false,
      attributionControl: false,
      fadeDuration: 0,
      // OpenStreetMap's servers refuse a request that names no site.
      transformRequest: (url) =>
        url.startsWith(`${location.origin}/api/`)
          ? { url, headers: authorization() }
          : { url, referrerPolicy: 'origin' },
    });
    // A public map that cannot be reached is no fault of the page.
    map.on('error', ({ error }) => 'url' in error || console.error(error));
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    return map.addControl(new ScaleControl({ maxWidth: 120 }), 'bottom-right');
  } catch {
    return undefined;
  }
}
