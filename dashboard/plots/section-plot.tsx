import { scaleLinear } from 'd3-scale';
import { type PointerEvent, type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { LiveSectionView } from '#lib/api/room-views';
import { ColourBar } from '../charts/colour-bar';
import { toImage } from '../charts/colour-maps';
import { length, significant } from '../format/quantities';
import { isolines } from '../layers/raster';
import { type Layer, type Shading, shadingOf } from '../layers/use-layer';

const [WIDTH, HEIGHT] = [480, 120];

interface Props {
  section: LiveSectionView;
  layer: Layer;
  label: string;
  /** A vehicle's way through it: shares of its length, each with a depth. */
  path?: number[][];
}

/** The map's own scale. A section has no score, and shows the mean in its place. */
function useShading({ choice: { field, measure }, view }: Layer): Shading | undefined {
  return useMemo(
    () => view && shadingOf(field, measure === 'score' ? 'mean' : measure, view.scale),
    [field, measure, view],
  );
}

export function SectionKey({ layer }: { layer: Layer }): ReactNode {
  const { field, measure } = layer.choice;
  const shading = useShading(layer);
  return (
    <div className="section-key">
      {shading && <ColourBar {...shading} mark={measure === 'mean' ? field.threshold : null} />}
    </div>
  );
}

export function SectionPlot({ section, layer, label, path }: Props): ReactNode {
  const { field, measure } = layer.choice;
  const { distances, depths, mean, sd, excursion } = section;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [cursor, setCursor] = useState<[across: number, down: number]>();
  const table = section[measure === 'score' ? 'mean' : measure] ?? mean;
  const { title = '', scale } = useShading(layer) ?? {};
  const x = scaleLinear([0, distances[distances.length - 1]], [0, 100]);
  const y = scaleLinear([depths[0], depths[depths.length - 1]], [0, 100]);

  useEffect(() => {
    if (scale)
      canvas.current?.getContext('2d')?.putImageData(toImage(resample(table, depths), WIDTH, scale), 0, 0);
  }, [table, depths, scale]);
  const front = useMemo(
    () =>
      (excursion ? isolines(resample(excursion, depths), WIDTH, HEIGHT, 0.5) : [])
        .map((line) => `M${line.join(' ')}`)
        .join(''),
    [excursion, depths],
  );

  const follow = ({ currentTarget, clientX, clientY }: PointerEvent): void => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    setCursor([(clientX - left) / width, (clientY - top) / height]);
  };
  return (
    <div
      className="section-plot"
      role="img"
      aria-label={`${label}: ${title}`}
      onPointerMove={follow}
      onPointerLeave={() => setCursor(undefined)}
    >
      <canvas ref={canvas} width={WIDTH} height={HEIGHT} />
      <svg className="overlay front" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none">
        <path className="casing" d={front} />
        <path d={front} />
        {path &&
          ['casing', 'own'].map((part) => (
            <path
              key={part}
              className={part}
              d={`M${path.map(([share, depth]) => [WIDTH * share, (HEIGHT * y(depth)) / 100].join()).join(' ')}`}
            />
          ))}
      </svg>
      {x.ticks(5).map((tick) => (
        <small key={tick} className="across" style={{ left: `${x(tick)}%` }}>
          {length(tick)}
        </small>
      ))}
      {y.ticks(4).map((tick) => (
        <small key={tick} className="down" style={{ top: `${y(tick)}%` }}>
          {tick} m
        </small>
      ))}
      {cursor && (
        <p className="floating">
          {length(x.invert(100 * cursor[0]))} along, {significant(y.invert(100 * cursor[1]), 2)} m deep:{' '}
          <strong>
            {significant(valueAt(mean, depths, ...cursor))} ± {significant(valueAt(sd, depths, ...cursor), 2)}{' '}
            {field.unit}
          </strong>
        </p>
      )}
    </div>
  );
}

/** Linear between stations and between layers. `across` and `down` run from 0 to 1. */
function valueAt(table: number[][], depths: number[], across: number, down: number): number {
  const between = (values: (k: number) => number, last: number, at: number): number => {
    const k = Math.max(0, Math.min(last, Math.floor(at)));
    return values(k) + (at - k) * (values(Math.min(last, k + 1)) - values(k));
  };
  const [lastRow, lastColumn] = [depths.length - 1, table[0].length - 1];
  const depth = depths[0] + down * (depths[lastRow] - depths[0]);
  const above = Math.max(
    0,
    depths.findLastIndex((layer) => layer <= depth),
  );
  const row =
    above === lastRow ? above : above + (depth - depths[above]) / (depths[above + 1] - depths[above]);
  return between((j) => between((i) => table[j][i], lastColumn, across * lastColumn), lastRow, row);
}

function resample(table: number[][], depths: number[]): Float32Array {
  return Float32Array.from({ length: WIDTH * HEIGHT }, (_, at) =>
    valueAt(table, depths, (at % WIDTH) / (WIDTH - 1), Math.floor(at / WIDTH) / (HEIGHT - 1)),
  );
}
