import type { CanvasSource } from 'maplibre-gl';
import { type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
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
  const { points, project } = useView();
  // A replay sends the same boundary anew at each step.
  const outline = useMemo(() => JSON.stringify(boundary), [boundary]);
  const raster = useMemo(
    () => new Raster(JSON.parse(outline) as typeof boundary, spacing),
    [outline, spacing],
  );

  const canvas = useRef<HTMLCanvasElement>(null);
  /** The raster that MapLibre has drawn. Until then the canvas itself is shown, where sea marks cannot go over it. */
  const [taken, setTaken] = useState<Raster>();
  const enlarge = CANVAS / Math.max(raster.width, raster.height);
  const [width, height] = [raster.width, raster.height].map((side) => Math.ceil(side * enlarge));

  useEffect(() => {
    if (shown && canvas.current)
      raster.paint(canvas.current, raster.spread(shown.nodes, shown.values), shown.scale);
  }, [raster, shown]);

  useEffect(() => {
    if (!map || !canvas.current) return;
    const coordinates = raster.corners;
    map.addSource('field', { type: 'canvas', canvas: canvas.current, coordinates, animate: false });
    map.addLayer(
      { id: 'field', source: 'field', type: 'raster', paint: { 'raster-fade-duration': 0 } },
      layerAbove('field', map.getLayersOrder()),
    );
    const drawn = map.on('idle', () => setTaken(raster));
    return () => (drawn.unsubscribe(), void map.removeLayer('field').removeSource('field'));
  }, [map, raster]);

  useEffect(() => {
    const source = map?.getSource<CanvasSource>('field');
    if (!map || !source) return;
    map.setLayoutProperty('field', 'visibility', shown ? 'visible' : 'none');
    if (!shown || !source.loaded()) return;
    source.play();
    source.pause();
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
  const [from, , to] = raster.corners.map(([lon, lat]) => project({ lat, lon }));
  return (
    <>
      <canvas
        ref={canvas}
        className="still-field"
        {...{ width, height }}
        hidden={!shown || taken === raster}
        style={{ left: from.x, top: from.y, width: to.x - from.x, height: to.y - from.y }}
      />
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
