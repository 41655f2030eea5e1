import { type ReactNode, useMemo } from 'react';
import type { ChartView } from '#lib/api/room-views';
import { useView } from './map-context';

/** Points. A shorter line has no room for its depth. */
const LABELLED = 25;

/** Land and depth contours from the campaign's own files. */
export function SeaChart({ chart: { land, contours } }: { chart: ChartView }): ReactNode {
  const { points, project } = useView();
  const shore = useMemo(
    () =>
      land
        .flat()
        .map((ring) => `M${points(ring)}Z`)
        .join(''),
    [land, points],
  );
  if (land.length + contours.length === 0) return null;
  const depths = contours.map(({ depth }) => depth).join(', ');
  return (
    <svg
      className="overlay sea-chart"
      role="img"
      aria-label={`The chart${depths && `, with contours at ${depths} m`}`}
    >
      <path className="land" d={shore} />
      {contours.map(({ depth, lines }) => (
        <g key={depth}>
          <path className="contour" d={lines.map((line) => `M${points(line)}`).join('')} />
          {lines.map(
            (line, k) =>
              line.length >= LABELLED && (
                <text key={k} {...project(line[line.length >> 1])} dy={3}>
                  {depth} m
                </text>
              ),
          )}
        </g>
      ))}
    </svg>
  );
}
