import * as Plot from '@observablehq/plot';
import type { ResidualsView, SectionView } from '#lib/api/analysis-views';
import type { BinView, SeriesView } from '#lib/api/data-views';
import { withUnit } from '#lib/core/units';
import { type Figure, platformColours, rangeOf } from './figure.js';
import { estimateRamp, shading } from './maps.js';

export const DEPTH_AXIS = { label: 'Depth (m)', reverse: true, grid: true, labelArrow: 'none' } as const;
export const TIME_AXIS = {
  type: 'utc',
  label: 'UTC',
  ticks: 5,
  tickFormat: '%H:%M\n%-d %b',
  labelOffset: 44,
  labelArrow: 'none',
} as const;

/** Of a section whose stations and depths are evenly spaced, `along` distance or time. */
export function sectionFigure(
  section: SectionView,
  part: 'mean' | 'sd',
  along: 'distance' | 'time',
  where: string,
): Figure {
  const { stations, depths } = section;
  const xs = stations.map((station) => (along === 'time' ? Date.parse(station.time) : station.distance));
  const edges = (centres: number[]): number[] => {
    const [first, last] = rangeOf(centres);
    const half = (last - first) / Math.max(1, centres.length - 1) / 2;
    return [first - half, last + half];
  };
  const [[x1, x2], [y1, y2]] = [xs, depths].map(edges);
  const x = along === 'time' ? TIME_AXIS : ({ label: 'Distance (m)', labelArrow: 'none' } as const);
  return {
    title: `${part === 'sd' ? 'Uncertainty' : 'Model'} of ${section.field} ${where}`,
    plot: {
      x: { ...x, domain: rangeOf(xs) },
      y: { ...DEPTH_AXIS, grid: false, domain: rangeOf(depths) },
      marks: [shading(section[part], { width: xs.length, height: depths.length, x1, x2, y1, y2 })],
    },
    ramp: estimateRamp(section, part, section[part]),
  };
}

/** A shape as well as a colour for each, in one legend. */
function platformSymbols(bins: readonly BinView[]): Pick<Plot.PlotOptions, 'color' | 'symbol'> {
  const color = platformColours(bins.map(({ platform }) => platform));
  return { color: { ...color, legend: false }, symbol: { domain: color.domain, legend: true } };
}

/** One variable's bins of depth: each platform's mean, with a band of one sd. */
export function profileFigure(bins: readonly BinView[], depthBin: number, label: string): Figure {
  const y = ({ depth }: BinView): number => (depth ?? 0) + depthBin / 2;
  const edge = (sign: number) => (bin: BinView) => bin.mean + sign * (bin.sd ?? 0);
  return {
    title: `Mean and sd of the readings, in bins of ${depthBin} m`,
    plot: {
      x: { label, labelArrow: 'none', grid: true },
      y: DEPTH_AXIS,
      ...platformSymbols(bins),
      marks: [
        Plot.areaX(bins, { y, x1: edge(-1), x2: edge(1), fill: 'platform', fillOpacity: 0.15 }),
        Plot.line(bins, { y, x: 'mean', stroke: 'platform' }),
        Plot.dot(bins, { y, x: 'mean', fill: 'platform', symbol: 'platform', r: 3 }),
      ],
    },
  };
}

/** One variable's bins of time: each platform's mean, with a bar from its least to its greatest. */
export function timelineFigure(bins: readonly BinView[], timeBin: number, label: string): Figure {
  const x = ({ time }: BinView): number => Date.parse(time ?? '') + 500 * timeBin;
  return {
    title: `Mean and range of the readings, in bins of ${timeBin} s`,
    plot: {
      x: TIME_AXIS,
      y: { label, labelArrow: 'none', grid: true },
      ...platformSymbols(bins),
      marks: [
        Plot.ruleX(bins, { x, y1: 'min', y2: 'max', stroke: 'platform', strokeOpacity: 0.3 }),
        Plot.dot(bins, { x, y: 'mean', fill: 'platform', symbol: 'platform', r: 2.5 }),
      ],
    },
  };
}

export function residualProfile({ field, unit, byDepth, depthBin }: ResidualsView): Figure {
  const rows = byDepth.flatMap((bin) =>
    (['measured', 'modelled'] as const).map((kind) => ({
      kind,
      value: bin[kind],
      depth: bin.depth + depthBin / 2,
    })),
  );
  return {
    title: `Measured and modelled ${field} at the same places, in bins of ${depthBin} m`,
    plot: {
      x: { label: withUnit(field, unit), labelArrow: 'none', grid: true },
      y: DEPTH_AXIS,
      color: platformColours(['measured', 'modelled']),
      marks: [Plot.line(rows, { x: 'value', y: 'depth', stroke: 'kind', marker: 'dot' })],
    },
  };
}

/** From each series' first reading to its last. */
export function coverageFigure(series: readonly SeriesView[]): Figure {
  const y = ({ platform, variable }: SeriesView): string => `${platform}: ${variable}`;
  const [x1, x2] = (['first', 'last'] as const).map((end) => (each: SeriesView) => Date.parse(each[end]));
  return {
    title: 'When each platform measured',
    plot: {
      height: 70 + 18 * series.length,
      marginLeft: 150,
      x: { ...TIME_AXIS, grid: true },
      y: {
        type: 'point',
        label: null,
        tickSize: 0,
        tickFormat: (label: string) => (label.length > 26 ? `${label.slice(0, 25)}…` : label),
      },
      color: { ...platformColours(series.map(({ platform }) => platform)), legend: false },
      marks: [Plot.ruleY(series, { y, x1, x2, stroke: 'platform', strokeWidth: 8, strokeLinecap: 'round' })],
    },
  };
}
