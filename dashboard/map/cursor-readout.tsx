import { type ReactNode, useEffect, useState } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { formatPosition } from '../format/position';
import { usePreferences } from '../session/preferences';
import { placeAt, useMap, useView } from './map-context';

/** The position under the cursor, a finger, or the centre of a map that is moved by keys. */
export function CursorReadout({ children }: { children?: (place: LatLon) => ReactNode }): ReactNode {
  const map = useMap();
  const notation = usePreferences((preferences) => preferences.notation);
  const view = useView();
  const [at, setAt] = useState<{ x: number; y: number }>();
  useEffect(() => {
    if (!map) return;
    const canvas = map.getCanvas();
    const follow = ({ point }: { point: { x: number; y: number } }): void => setAt(point);
    const subscriptions = [
      map.on('mousemove', follow),
      map.on('click', follow),
      map.on('mouseout', () => setAt(undefined)),
      map.on('moveend', () => {
        if (canvas.matches(':focus-visible'))
          follow({ point: { x: canvas.clientWidth / 2, y: canvas.clientHeight / 2 } });
      }),
    ];
    return () => subscriptions.forEach((subscription) => subscription.unsubscribe());
  }, [map]);
  if (!at) return null;
  const place = placeAt(view, at.x, at.y);
  return (
    <div className="floating readout" role="group" aria-label="Under the cursor">
      <strong>{formatPosition(place, notation)}</strong>
      {children?.(place)}
    </div>
  );
}
