import { MonitorX } from 'lucide-react';
import { Map as MapLibre, ScaleControl, setWorkerUrl } from 'maplibre-gl';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { authorization } from '../session/api';
import { Empty } from '../ui/states';
import { BaseTiles } from './base-tiles';
import { fitTo, keepFitted, MapContext, placeAt } from './map-context';

setWorkerUrl('/maplibre/maplibre-gl-worker.mjs');

interface Props {
  /** What is in view at first. */
  start: readonly LatLon[];
  /** Set while a click, or Enter at the centre, chooses a place. */
  onPick?: (place: LatLon) => void;
  children: ReactNode;
}

/** A chart with north up. It names no fonts or sprites, so it needs no network. */
export function MapCanvas({ start, onPick, children }: Props): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<MapLibre | 'failed'>();
  const pick = useEffectEvent((place: LatLon) => onPick?.(place));
  const frame = useEffectEvent((created: MapLibre) => fitTo(created, start));

  useEffect(() => {
    const created = container.current && createMap(container.current);
    if (!created) return queueMicrotask(() => setMap('failed'));
    keepFitted(created);
    frame(created);
    created.on('style.load', () => setMap(created));
    created.on('click', ({ point }) => pick(placeAt(created, point.x, point.y)));
    const canvas = created.getCanvas();
    canvas.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter') pick(placeAt(created, canvas.clientWidth / 2, canvas.clientHeight / 2));
    });
    // Later, so that the layers on it can take themselves off first.
    return () => queueMicrotask(() => created.remove());
  }, []);

  return (
    <div className={onPick ? 'map picking' : 'map'}>
      <div ref={container} className="map-canvas" />
      {map === 'failed' ? (
        <Empty Icon={MonitorX} title="The map needs WebGL">
          This browser has it turned off. Everything else works, and positions can be typed.
        </Empty>
      ) : (
        map && (
          <MapContext value={map}>
            <BaseTiles />
            {children}
          </MapContext>
        )
      )}
    </div>
  );
}

function createMap(container: HTMLElement): MapLibre | undefined {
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
