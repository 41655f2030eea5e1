import type { ExpressionSpecification, GeoJSONSource, LayerSpecification } from 'maplibre-gl';
import { useEffect } from 'react';
import { categoryColour, type ColourScale } from '../charts/colour-maps';
import { usePicture } from '../live/store';
import { useMap } from '../map/map-context';
import { usePreferences } from '../session/preferences';
import { type TrailPart, trailShapes } from './trail-shapes';

/** The newest part of each trail is drawn often, and the rest seldom. In milliseconds. */
const SOURCES = { history: 15_000, tips: 700 };
const INK = '#0b1722';

/** The end of loading, for the browser's profiler and the benchmark. */
function markDrawn(): void {
  if (performance.getEntriesByName('trails drawn').length === 0) performance.mark('trails drawn');
}

function layersOf(source: string): LayerSpecification[] {
  const colour: ExpressionSpecification = ['get', 'colour'];
  const of = (kind: string): { id: string; source: string; filter: ExpressionSpecification } => ({
    id: `${source}-${kind}`,
    source,
    filter: ['==', ['get', 'kind'], kind],
  });
  const line = {
    type: 'line',
    layout: { 'line-join': 'round', 'line-cap': source === 'tips' ? 'butt' : 'round' },
  } as const;
  return [
    {
      ...of('gap'),
      ...line,
      paint: { 'line-color': colour, 'line-width': 1.25, 'line-dasharray': [1.5, 2.5] },
    },
    { ...of('track'), ...line, paint: { 'line-color': colour, 'line-width': 1.25, 'line-opacity': 0.85 } },
    { ...of('casing'), ...line, paint: { 'line-color': INK, 'line-width': 5.5, 'line-opacity': 0.7 } },
    { ...of('reading'), ...line, paint: { 'line-color': colour, 'line-width': 3.5 } },
    {
      ...of('spot'),
      type: 'circle',
      paint: {
        'circle-color': colour,
        'circle-radius': 3,
        'circle-stroke-color': INK,
        'circle-stroke-width': 1,
      },
    },
  ];
}

/** Tracks in each vehicle's colour, and over them its readings of a quantity in the colours of the mean. */
export function TrailLayer({ quantity, scale }: { quantity: string; scale: ColourScale | undefined }): null {
  const map = useMap();
  const trails = usePicture((picture) => picture.trails);
  const near = usePicture(({ campaign }) => campaign.area.boundary[0].lon);
  const names = usePicture(({ vehicles }) => vehicles.map(({ name }) => name).join('/'));
  const seconds = usePreferences(({ trackSeconds }) => trackSeconds) ?? Infinity;
  const [colours, low, high] = [scale?.colours, scale?.range[0] ?? 0, scale?.range[1] ?? 0];

  useEffect(() => {
    const layers = Object.keys(SOURCES).flatMap((source) => {
      map.addSource(source, {
        type: 'geojson',
        data: { type: 'FeatureCollection', features: [] },
        tolerance: 0.1,
      });
      return layersOf(source);
    });
    for (const layer of layers) map.addLayer(layer);
    return () => {
      for (const { id } of layers) map.removeLayer(id);
      for (const source of Object.keys(SOURCES)) map.removeSource(source);
    };
  }, [map]);

  useEffect(() => {
    const style = { quantity, near, scale: colours && { colours, range: [low, high] as [number, number] } };
    const order = names.split('/');
    const cuts = new Map<string, number>();
    let [drawn, historyAt] = [-1, -Infinity];
    const draw = (source: string, span: (platform: string, latest: number) => [number, number]): void => {
      const parts = Array.from(seconds > 0 ? trails.platforms : [], ([platform, own]): TrailPart => {
        const latest = Math.max(
          ...[own.fixes, own.readings].map(({ points }) => points.at(-1)?.time ?? -Infinity),
        );
        const [from, to] = span(platform, latest);
        return { trails: own, colour: categoryColour(Math.max(0, order.indexOf(platform))), from, to };
      });
      const drawing = map.getSource<GeoJSONSource>(source)?.setData(trailShapes(parts, style));
      if (source === 'history' && trails.hasHistory && colours) void drawing?.then(markDrawn);
    };
    const refresh = (): void => {
      if (drawn === trails.version || document.hidden) return;
      drawn = trails.version;
      if (performance.now() - historyAt > SOURCES.history) {
        historyAt = performance.now();
        draw('history', (platform, latest) => (cuts.set(platform, latest), [latest - seconds, latest]));
      }
      draw('tips', (platform) => [(cuts.get(platform) ?? -Infinity) - 1, Infinity]);
    };
    refresh();
    const timer = setInterval(refresh, SOURCES.tips);
    return () => clearInterval(timer);
  }, [map, trails, names, near, seconds, quantity, colours, low, high]);
  return null;
}
