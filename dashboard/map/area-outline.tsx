import type { ReactNode } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { useView } from './map-context';

/** Beyond this many, as around a coast's islets, numbers would hide the water. */
const MOST_LABELS = 20;

export function AreaOutline({ boundary, keepOut }: { boundary: LatLon[]; keepOut: LatLon[][] }): ReactNode {
  const { points, project } = useView();
  return (
    <svg className="overlay" role="img" aria-label={`The area, with ${keepOut.length} keep-outs`}>
      <pattern id="hatch" width={8} height={8} patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
        <rect width={8} height={8} className="hatch-ground" />
        <rect width={1.5} height={8} className="hatch-line" />
      </pattern>
      <polygon className="boundary" points={points(boundary)} />
      {keepOut.map((corners, k) => {
        const [x, y] = (['x', 'y'] as const).map(
          (axis) => corners.reduce((sum, corner) => sum + project(corner)[axis], 0) / corners.length,
        );
        return (
          <g key={k}>
            <polygon className="keep-out" points={points(corners)} />
            {keepOut.length <= MOST_LABELS && (
              <text className="label" x={x} y={y + 4} textAnchor="middle">
                Keep-out {k + 1}
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}
