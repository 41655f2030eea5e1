import type { Map as MapLibre } from 'maplibre-gl';
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { LatLon } from '#lib/core/geo/point';
import { later } from '../ui/later';
import { BaseTiles } from './base-tiles';
import { type Camera, fitCamera } from './camera';
import { fitTo, keepFitted, MapContext, placeAt, ViewContext, viewOf } from './map-context';

const useMapLibre = later(() => import('./create-map'));

interface Props {
  /** What is in view at first. */
  start: readonly LatLon[];
  /** Set while a click, or Enter at the centre, chooses a place. */
  onPick?: (place: LatLon) => void;
  /** Whether what lies on the map is to be drawn before MapLibre is loaded. */
  isStillAtFirst?: boolean;
  children: ReactNode;
}

/** A chart with north up. */
export function MapCanvas({ start, onPick, isStillAtFirst = false, children }: Props): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const library = useMapLibre(!isStillAtFirst);
  const [map, setMap] = useState<MapLibre>();
  const [hasFailed, setHasFailed] = useState(false);
  // As text, so that nothing is drawn again for an equal one.
  const [camera, setCamera] = useState<string>();
  const view = useMemo(() => camera && viewOf(JSON.parse(camera) as Camera), [camera]);
  const pickAt = (x: number, y: number): void => {
    if (view) onPick?.(placeAt(view, x, y));
  };
  const pick = useEffectEvent(pickAt);
  const frame = useEffectEvent((created: MapLibre) => fitTo(created, start));
  const standStill = useEffectEvent(({ clientWidth, clientHeight }: Element) =>
    setCamera(asText(fitCamera(start, clientWidth, clientHeight))),
  );

  useLayoutEffect(() => {
    const element = container.current;
    if (!element || map) return;
    const observer = new ResizeObserver(() => flushSync(() => standStill(element)));
    observer.observe(element);
    return () => observer.disconnect();
  }, [map]);

  useEffect(() => {
    if (!library || !container.current) return;
    const created = library.createMap(container.current);
    if (!created) return queueMicrotask(() => setHasFailed(true));
    const follow = (): void => setCamera(asText(cameraOf(created)));
    keepFitted(created);
    frame(created);
    created.on('style.load', () => (follow(), setMap(created)));
    // Within the same frame, or what lies on the map would trail behind it.
    created.on('move', () => queueMicrotask(() => flushSync(follow)));
    created.on('click', ({ point }) => pick(point.x, point.y));
    const canvas = created.getCanvas();
    canvas.addEventListener('keydown', ({ key }) => {
      if (key === 'Enter') pick(canvas.clientWidth / 2, canvas.clientHeight / 2);
    });
    // Later, so that the layers on it can take themselves off first.
    return () => queueMicrotask(() => created.remove());
  }, [library]);

  return (
    <div className={onPick ? 'map picking' : 'map'} aria-busy={!map && !hasFailed}>
      <div
        ref={container}
        className="map-canvas"
        onClick={({ target, currentTarget, nativeEvent }) =>
          target === currentTarget && pickAt(nativeEvent.offsetX, nativeEvent.offsetY)
        }
      />
      {view && (
        <MapContext value={map}>
          <ViewContext value={view}>
            <BaseTiles />
            {children}
          </ViewContext>
        </MapContext>
      )}
      {hasFailed && (
        <small className="credit" role="status">
          This browser has WebGL turned off, so the map cannot be moved, and has no tiles.
        </small>
      )}
    </div>
  );
}

function cameraOf(map: MapLibre): Camera {
  const [{ width, height }, { lng, lat }] = [map.getCanvas().style, map.getCenter()];
  return { width: parseFloat(width), height: parseFloat(height), lat, lon: lng, zoom: map.getZoom() };
}

function asText(camera: Camera): string {
  return JSON.stringify(camera, (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toFixed(9)) : value,
  );
}
