import type { ReactNode } from 'react';
import { formatDegrees } from '../format/position';
import { usePreferences } from '../session/preferences';
import { useView } from './map-context';

const SPACING = 150;
const DEGREES = [1, 2, 5, 10, 30, 60];
const FRACTIONS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5];
const STEPS = {
  decimal: [0.0001, 0.0002, 0.0005, ...FRACTIONS, ...DEGREES],
  minutes: [...[...FRACTIONS, 1, 2, 5, 10, 30].map((minutes) => minutes / 60), ...DEGREES],
};

/** Labelled parallels and meridians, which make a chart of a map with no tiles. */
export function Graticule(): ReactNode {
  const { width, height, unproject, project } = useView();
  const notation = usePreferences((preferences) => preferences.notation);
  const [{ lon: west, lat: north }, { lon: east, lat: south }] = [unproject(0, 0), unproject(width, height)];
  const lines = (
    axis: 'lat' | 'lon',
    low: number,
    high: number,
    pixels: number,
  ): { value: number; text: string }[] => {
    const step = STEPS[notation].find((size) => (size * pixels) / (high - low) >= SPACING) ?? 90;
    const decimals = Math.max(0, Math.ceil(-Math.log10(notation === 'minutes' ? 60 * step : step) - 1e-9));
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step).map(
      (value) => ({
        value,
        text: formatDegrees(value, axis, notation, decimals),
      }),
    );
  };
  return (
    <svg className="overlay graticule" aria-hidden>
      {lines('lat', south, north, height).map(({ value, text }) => (
        <g key={`lat${value}`} transform={`translate(0 ${project({ lon: west, lat: value }).y})`}>
          <line x2={width} />
          <text x={6} y={-4}>
            {text}
          </text>
        </g>
      ))}
      {lines('lon', west, east, width).map(({ value, text }) => (
        <g
          key={`lon${value}`}
          className="meridian"
          transform={`translate(${(width * (value - west)) / (east - west)} 0)`}
        >
          <line y2={height} />
          <text x={4} y={height - 6}>
            {text}
          </text>
        </g>
      ))}
    </svg>
  );
}
