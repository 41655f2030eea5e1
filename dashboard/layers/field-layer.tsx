import type { CanvasSource } from 'maplibre-gl';
import { type ReactNode, useEffect, useMemo } from 'react';
import { usePicture } from '../live/store';
import { useMap, useView } from '../map/map-context';
import { Raster } from './raster';
import type { Layer } from './use-layer';

/** The canvas's longer side, in pixels. It sets how cleanly the boundary is cut. */
const CANVAS = 1280;

/** The field in colour, and its front: where it is as likely to be below its threshold as above. */
export function FieldLayer({ layer: { shown, view } }: { layer: Layer }): ReactNode {
  const map = useMap();
  const { points } = useView();
  const { boundary, spacing } = usePicture(({ campaign }) => campaign.area);
  // A replay sends the same boundary anew at each step.
  const outline = useMemo(() => JSON.stringify(boundary), [boundary]);
  const raster = useMemo(
    () => new Raster(JSON.parse(outline) as typeof boundary, spacing),
    [outline, spacing],
  );

  useEffect(() => {
    const enlarge = CANVAS / Math.max(raster.width, raster.height);
    const [width, height] = [raster.width, raster.height].map((side) => Math.ceil(side * enlarge));
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    canvas.getContext('2d', { willReadFrequently: true });
    map.addSource('field', { type: 'canvas', canvas, coordinates: raster.corners, animate: false });
    const above = map.getLayersOrder().find((id) => id !== 'base');
    map.addLayer(
      { id: 'field', source: 'field', type: 'raster', paint: { 'raster-fade-duration': 0 } },
      above,
    );
    return () => void map.removeLayer('field').removeSource('field');
  }, [map, raster]);

  useEffect(() => {
    const source = map.getSource<CanvasSource>('field');
    if (!source) return;
    const upload = (): void => {
      source.play();
      source.pause();
    };
    map.setLayoutProperty('field', 'visibility', shown ? 'visible' : 'none');
    if (!shown) return;
    const canvas = source.serialize().canvas as HTMLCanvasElement;
    raster.paint(canvas, raster.spread(shown.nodes, shown.values), shown.scale);
    if (source.loaded()) upload();
  }, [map, raster, shown]);

  const front = useMemo(() => {
    const excursion = view?.nodes.excursion;
    return excursion ? raster.contour(raster.spread({ ...view.nodes, spacing }, excursion), 0.5) : [];
  }, [raster, view, spacing]);
  const path = useMemo(() => front.map((line) => `M${points(line)}`).join(''), [front, points]);
  if (!path) return null;
  return (
    <svg className="overlay front" role="img" aria-label="The front">
      <path className="casing" d={path} />
      <path d={path} />
    </svg>
  );
}
