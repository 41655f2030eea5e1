import * as Plot from '@observablehq/plot';
import { sideName, subjectOf } from '#lib/results/analysis/comparison-table';
import type { ComparisonView, Interval, LayerView } from '#lib/api/analysis-views';
import { lerp } from '#lib/core/numerics/scalar';
import { withUnit } from '#lib/core/units';
import { type Figure, platformColours, rangeOf } from './figure.js';
import { DEPTH_AXIS, TIME_AXIS } from './profiles.js';

/** With fewer stations than this, as of a winch, lines between them would show what was not measured. */
const FEWEST_FOR_LINES = 15;

type Pair = ComparisonView['pairs'][number];

/** Each pair with its 90% intervals, the fitted line, and dashed, the line of agreement. */
export function crossPlot(comparison: ComparisonView): Figure {
  const { x, y, pairs, line, logarithmic, correlation } = comparison;
  const [onScale, offScale] = logarithmic ? [Math.log, Math.exp] : [Number, Number];
  const [across, up] = (['x', 'y'] as const).map((axis) =>
    rangeOf(pairs.flatMap((pair) => [pair[axis].low, pair[axis].high])),
  );
  const along = [0, 1].map((share) => lerp(onScale(across[0]), onScale(across[1]), share));
  const straight = (gain: number, offset: number, style: Plot.LineOptions): Plot.Markish =>
    Plot.line(along, {
      x: (at: number) => offScale(at),
      y: (at: number) => offScale(gain * at + offset),
      clip: true,
      ...style,
    });
  const end = (axis: 'x' | 'y', part: keyof Interval) => (pair: Pair) => pair[axis][part];
  const centre = { x: end('x', 'median'), y: end('y', 'median') };
  const bar = { stroke: 'currentColor', strokeOpacity: 0.18 };
  const axis = {
    type: logarithmic ? 'log' : 'linear',
    tickFormat: '~g',
    ticks: 5,
    labelArrow: 'none',
  } as const;
  return {
    title: `${subjectOf(comparison)}: ${pairs.length} pairs${correlation === null ? '' : `, r = ${correlation.toFixed(2)}`}`,
    plot: {
      ...{ width: 340, height: 290, marginLeft: 44 },
      x: { ...axis, domain: across, label: sideName(x) },
      y: { ...axis, domain: up, label: sideName(y) },
      marks: [
        Plot.frame({ strokeOpacity: 0.3 }),
        straight(1, 0, { strokeDasharray: '4 4', strokeWidth: 1 }),
        Plot.ruleY(pairs, { y: centre.y, x1: end('x', 'low'), x2: end('x', 'high'), ...bar }),
        Plot.ruleX(pairs, { x: centre.x, y1: end('y', 'low'), y2: end('y', 'high'), ...bar }),
        Plot.dot(pairs, { ...centre, fill: 'modelCorrelation', r: 3 }),
        line && straight(line.gain, line.offset, { stroke: '#d55e00', strokeWidth: 2 }),
      ],
    },
    ramp: { scheme: 'Viridis', domain: [0, 1], label: 'Model correlation of the pair' },
  };
}

/** For each layer, the bounds and the biomass that its platforms saw, with 90% bands. */
export function layerFigures(tracks: readonly LayerView[]): Figure[] {
  const layers = [...new Set(tracks.map(({ layer }) => layer))];
  return layers.flatMap((name) => figuresOfLayer(tracks.filter(({ layer }) => layer === name)));
}

function figuresOfLayer(tracks: readonly LayerView[]): Figure[] {
  const [{ layer, biomassUnit }] = tracks;
  const bands = (statistic: 'upper' | 'lower' | 'biomass'): Plot.Markish[] =>
    tracks.map(({ platform, stations }) => {
      const rows = stations.map(({ time, [statistic]: interval }) => ({
        platform,
        time: Date.parse(time),
        ...interval,
      }));
      const [middle, ends] = [
        { x: 'time', y: 'median' },
        { x: 'time', y1: 'low', y2: 'high' },
      ];
      if (stations.length < FEWEST_FOR_LINES)
        return Plot.marks(
          Plot.ruleX(rows, { ...ends, stroke: 'platform', strokeWidth: 1.5 }),
          Plot.dot(rows, { ...middle, fill: 'platform' }),
        );
      return Plot.marks(
        Plot.areaY(rows, { ...ends, fill: 'platform', fillOpacity: 0.18 }),
        Plot.line(rows, { ...middle, stroke: 'platform' }),
      );
    });
  const common = { x: TIME_AXIS, color: platformColours(tracks.map(({ platform }) => platform)) };
  return [
    {
      title: `${layer}: upper and lower bound, with 90% intervals`,
      plot: { ...common, y: DEPTH_AXIS, marks: [...bands('upper'), ...bands('lower')] },
    },
    {
      title: `${layer}: biomass, with 90% intervals`,
      plot: {
        ...common,
        y: { label: withUnit('Biomass', biomassUnit), labelArrow: 'none', grid: true, zero: true },
        marks: bands('biomass'),
      },
    },
  ];
}
