import type { CanvasSource } from 'maplibre-gl';
import { type ReactNode, useEffect, useMemo } from 'react';
import type { FieldView } from '#lib/api/views';
import type { LatLon } from '#lib/core/geo/point';
import type { ColourScale } from '../charts/colour-maps';
import { layerAbove } from '../map/base-tiles';
import { useMap, useView } from '../map/map-context';
import { type Nodes, Raster } from './raster';

/** The canvas's longer side, in pixels. It sets how cleanly the boundary is cut. */
const CANVAS = 1280;
/** The front's band holds the water whose side of the threshold is less sure than this. */
export const SURE = 0.9;
/** A hair above a half, or rounding would speckle water that is level at its threshold. */
const EVEN = 0.5005;

interface Props {
  area: { boundary: LatLon[]; spacing: number };
  shown: { nodes: Nodes; values: number[]; scale: ColourScale } | undefined;
  /** Gives the front. */
  view?: FieldView;
}

/** A field in colour, its front, where it is as likely to be below its threshold as above, and a band round that. */
export function FieldLayer({ area: { boundary, spacing }, shown, view }: Props): ReactNode {
  const map = useMap();
  const { points } = useView();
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
    map.addLayer(
      { id: 'field', source: 'field', type: 'raster', paint: { 'raster-fade-duration': 0 } },
      layerAbove('field', map.getLayersOrder()),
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

  const { front, band } = useMemo(() => {
    const excursion = view?.nodes.excursion;
    if (!excursion) return { front: [], band: [] };
    const grid = raster.spread({ ...view.nodes, spacing }, excursion);
    // Filled by the even-odd rule, these leave what lies between the two levels.
    return {
      front: raster.contour(grid, EVEN),
      band: [1 - SURE, SURE].flatMap((level) => raster.rings(grid, level)),
    };
  }, [raster, view, spacing]);
  const [line, doubt] = useMemo(
    () => [front, band].map((lines) => lines.map((each) => `M${points(each)}`).join('')),
    [front, band, points],
  );
  return (
    <>
      {doubt && (
        <svg className="overlay band" role="img" aria-label="Band of doubt">
          <pattern
            id="stipple"
            width={7}
            height={7}
            patternUnits="userSpaceOnUse"
            patternTransform="rotate(45)"
          >
            <circle cx={2} cy={2} r={1.3} />
          </pattern>
          <clipPath id="in-area">
            <polygon points={points(boundary)} />
          </clipPath>
          <path d={doubt} clipPath="url(#in-area)" />
        </svg>
      )}
      {line && (
        <svg className="overlay front" role="img" aria-label="The front">
          <path className="casing" d={line} />
          <path d={line} />
        </svg>
      )}
    </>
  );
}
