import type { ReactNode } from 'react';
import { bearing, length } from '../format/quantities';
import { legBetween, pathLength } from '../map/geometry';
import { PointList } from '../map/point-list';
import { DraftPanel } from './draft-panel';
import { addPoint, type Draft, setPoints } from './room-state';

export function LinePanel({ draft: { tool, points } }: { draft: Draft }): ReactNode {
  return (
    <DraftPanel title={tool === 'measure' ? 'Measure' : 'Section line'}>
      <PointList places={points} onChange={setPoints} onAdd={addPoint} />
      {points.length > 1 && (
        <p role="status" className="note info">
          <strong>{length(pathLength(points))}</strong> in all. The last leg bears{' '}
          {bearing(legBetween(points[points.length - 2], points[points.length - 1]).degrees)} true.
        </p>
      )}
    </DraftPanel>
  );
}
