import { type ReactNode, useEffect } from 'react';
import type { InstallationView } from '#lib/api/room-views';
import { usePreferences } from '../session/preferences';
import { useResource } from '../session/use-resource';
import { useMap } from './map-context';

/** The tiles that the server has been given, if any, under everything else. */
export function BaseTiles(): ReactNode {
  const map = useMap();
  const tiles = useResource<InstallationView>('installation').data?.tiles;
  const isDark = usePreferences(({ theme }) => theme === 'dark');
  useEffect(() => {
    if (!tiles) return;
    const url = `${location.origin}/api/v1/tiles/{z}/{x}/{y}`;
    map.addSource('base', {
      type: 'raster',
      tiles: [url],
      tileSize: 256,
      minzoom: tiles.minZoom,
      maxzoom: tiles.maxZoom,
    });
    const paint = { 'raster-brightness-max': isDark ? 0.45 : 1 };
    map.addLayer({ id: 'base', source: 'base', type: 'raster', paint }, map.getLayersOrder().at(0));
    return () => void map.removeLayer('base').removeSource('base');
  }, [map, tiles, isDark]);
  return tiles?.credit && <small className="credit">{tiles.credit}</small>;
}
