import { type ReactNode, useEffect } from 'react';
import { PUBLIC_MAP_NAMES, PUBLIC_MAPS } from '#lib/api/public-maps';
import type { InstallationView } from '#lib/api/room-views';
import { usePreferences } from '../session/preferences';
import { useResource } from '../session/use-resource';
import { useMap } from './map-context';

/** The server's own tiles, and the public maps that an admin has turned on, with their attribution. */
export function BaseTiles(): ReactNode {
  const { tiles, maps } = useResource<InstallationView>('installation').data ?? {};
  const shown = PUBLIC_MAP_NAMES.filter((name) => maps?.[name]);
  return (
    <>
      {tiles && <Tiles id="base" url={`${location.origin}/api/v1/tiles/{z}/{x}/{y}`} {...tiles} />}
      {shown.map((name) => {
        const { origin, path, maxZoom } = PUBLIC_MAPS[name];
        return <Tiles key={name} id={name} url={origin + path} minZoom={0} maxZoom={maxZoom} />;
      })}
      {(Boolean(tiles?.credit) || shown.length > 0) && (
        <small className="credit">
          {tiles?.credit}
          {shown.map((name) => (
            <a key={name} href={PUBLIC_MAPS[name].licence} target="_blank" rel="noreferrer">
              {PUBLIC_MAPS[name].credit}
            </a>
          ))}
        </small>
      )}
    </>
  );
}

/** From the bottom up. */
const ORDER = ['baseMap', 'base', 'field', 'seaMarks'];

/** The layer that a new one goes under. */
export function layerAbove(id: string, present: readonly string[]): string | undefined {
  return present.find((other) => ORDER.indexOf(other) > ORDER.indexOf(id));
}

function Tiles({
  id,
  url,
  minZoom,
  maxZoom,
}: {
  id: string;
  url: string;
  minZoom: number;
  maxZoom: number;
}): null {
  const map = useMap();
  const isDimmed = usePreferences(({ theme }) => theme === 'dark') && id !== 'seaMarks';
  useEffect(() => {
    if (!map) return;
    map.addSource(id, { type: 'raster', tiles: [url], tileSize: 256, minzoom: minZoom, maxzoom: maxZoom });
    const paint = { 'raster-brightness-max': isDimmed ? 0.45 : 1 };
    map.addLayer({ id, source: id, type: 'raster', paint }, layerAbove(id, map.getLayersOrder()));
    return () => void map.removeLayer(id).removeSource(id);
  }, [map, id, url, minZoom, maxZoom, isDimmed]);
  return null;
}
