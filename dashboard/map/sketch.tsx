import type { KeyboardEvent, PointerEvent, ReactNode } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { bearing, length } from '../format/quantities';
import { legBetween } from './geometry';
import { placeAt, useView } from './map-context';

const NUDGES: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-5, 0],
  ArrowRight: [5, 0],
  ArrowUp: [0, -5],
  ArrowDown: [0, 5],
};

interface Props<Place> {
  places: readonly Place[];
  onChange: (places: Place[]) => void;
  /** A fixed point that the line starts from. */
  from?: LatLon | null;
  isClosed?: boolean;
  tone?: 'good' | 'critical';
}

/** A line or polygon being drawn. Its points can be dragged, moved by the arrow keys, and deleted. */
export function Sketch<Place extends LatLon>({
  places,
  onChange,
  from,
  isClosed,
  tone,
}: Props<Place>): ReactNode {
  const view = useView();
  const { points, project } = view;
  const path = from ? [from, ...places] : places;
  const Shape = isClosed ? 'polygon' : 'polyline';
  const move = (k: number, x: number, y: number): void =>
    onChange(places.with(k, { ...places[k], ...placeAt(view, x, y) }));

  const drag = (k: number, { currentTarget, pointerId, clientX, clientY }: PointerEvent): void => {
    const { left, top } = (currentTarget.closest('.map') ?? currentTarget).getBoundingClientRect();
    if (currentTarget.hasPointerCapture(pointerId)) move(k, clientX - left, clientY - top);
  };
  const press = (k: number, { key }: KeyboardEvent): void => {
    const [nudge, { x, y }] = [NUDGES[key], project(places[k])];
    if (nudge) move(k, x + nudge[0], y + nudge[1]);
    if (key === 'Delete' || key === 'Backspace') onChange(places.toSpliced(k, 1));
  };

  return (
    <>
      <svg className={`overlay sketch ${tone ?? ''}`} aria-hidden>
        <Shape className="casing" points={points(path)} />
        <Shape points={points(path)} />
        {path.slice(1).map((to, k) => {
          const [a, b] = [project(path[k]), project(to)];
          if (Math.hypot(a.x - b.x, a.y - b.y) < 110) return null;
          const { metres, degrees } = legBetween(path[k], to);
          return (
            <text key={k} className="label" x={(a.x + b.x) / 2} y={(a.y + b.y) / 2 - 8} textAnchor="middle">
              {length(metres)} · {bearing(degrees)}
            </text>
          );
        })}
      </svg>
      {places.map(project).map(({ x, y }, k) => (
        <button
          key={k}
          type="button"
          className="handle"
          aria-label={`Move point ${k + 1}`}
          style={{ left: x, top: y }}
          onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
          onPointerMove={(event) => drag(k, event)}
          onKeyDown={(event) => press(k, event)}
        >
          {k + 1}
        </button>
      ))}
    </>
  );
}
