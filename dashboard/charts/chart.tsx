import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import uPlot from 'uplot';
import { DAY } from '#lib/core/units';
import { significant } from '../format/quantities';
import { toIso } from '../format/time';
import { themeColour, usePreferences } from '../session/preferences';

export interface Series {
  label: string;
  /** A CSS colour, or a variable of the theme such as `--accent`. */
  colour: string;
  /** Increasing. */
  x: number[];
  /** A null breaks the line. */
  y: (number | null)[];
  style?: 'line' | 'dashed' | 'points';
  /** Of a line, in pixels. */
  dash?: number[];
}

interface Props {
  /** What it shows, for those who cannot see it. */
  label: string;
  xLabel: string;
  yLabel: string;
  series: Series[];
  /** x is in Unix seconds, and is shown in UTC. */
  isTime?: boolean;
  /** x is a depth, and runs down the side. */
  isProfile?: boolean;
  /** y is a depth. */
  isDownward?: boolean;
  startsAtZero?: boolean;
}

/** A chart that fills its parent, with the values under the cursor in its legend. */
export function Chart(props: Props): ReactNode {
  const { label, series } = props;
  const box = useRef<HTMLDivElement>(null);
  const legend = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const theme = usePreferences((preferences) => preferences.theme);
  const design = JSON.stringify({
    ...props,
    theme,
    series: series.map((each) => [each.label, each.colour, each.style]),
  });

  const create = useEffectEvent((parent: HTMLElement) => {
    const mount = (_: uPlot, table: HTMLElement): void => legend.current?.replaceChildren(table);
    return new uPlot(
      {
        ...optionsOf(props),
        ...sizeOf(parent),
        legend: { mount, markers: { dash: (_, k) => (series[k - 1]?.dash?.length ? 'dashed' : 'solid') } },
      },
      dataOf(series),
      parent,
    );
  });
  useEffect(() => {
    const parent = box.current;
    if (!parent) return;
    const made = (plot.current = create(parent));
    const observer = new ResizeObserver(() => made.setSize(sizeOf(parent)));
    observer.observe(parent);
    return () => (observer.disconnect(), made.destroy());
  }, [design]);
  useEffect(() => plot.current?.setData(dataOf(series)), [series]);

  return (
    <figure className="chart" aria-label={label}>
      <div ref={box} className="chart-plot" />
      <div ref={legend} />
    </figure>
  );
}

function sizeOf({ clientWidth, clientHeight }: HTMLElement): { width: number; height: number } {
  return { width: clientWidth, height: clientHeight };
}

function dataOf(series: Series[]): uPlot.AlignedData {
  return series.length > 0 ? uPlot.join(series.map(({ x, y }) => [x, y])) : [[]];
}

function optionsOf({
  xLabel,
  yLabel,
  series,
  isTime = false,
  isProfile,
  isDownward,
  startsAtZero,
}: Props): Omit<uPlot.Options, 'width' | 'height'> {
  const font = `12px ${themeColour('--font')}`;
  const lines = { stroke: themeColour('--line'), width: 1 };
  const axis = {
    stroke: themeColour('--muted'),
    font,
    labelFont: font,
    labelSize: 18,
    grid: lines,
    ticks: { ...lines, size: 4 },
  };
  const number = (_: uPlot, value: number | null): string => (value === null ? '–' : significant(value));
  const time = (_: uPlot, value: number | null): string =>
    value === null ? '–' : toIso(value).slice(0, 19).replace('T', ' ');
  const timeTicks = (_: uPlot, ticks: number[], __: number, ___: number, step: number): string[] =>
    ticks.map((tick) =>
      step >= DAY ? toIso(tick).slice(0, 10) : toIso(tick).slice(11, step < 60 ? 19 : 16),
    );
  // uPlot declares an enum for the sides, but does not export it.
  const [below, beside] = [
    { side: 2, size: 26 },
    { side: 3, size: 48, space: 24 },
  ] as unknown as uPlot.Axis[];
  return {
    tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), 'Etc/UTC'),
    cursor: { drag: { x: false, y: false } },
    scales: {
      x: { time: isTime, ...(isProfile && { ori: 1, dir: -1 }) },
      y: {
        ...(isProfile && { ori: 0 }),
        dir: isDownward ? -1 : 1,
        ...(startsAtZero && { range: (_, __, high) => [0, 1.1 * high || 1] }),
      },
    },
    axes: [
      {
        ...axis,
        ...(isProfile ? beside : below),
        label: xLabel,
        ...(isTime && { values: timeTicks, space: 80 }),
      },
      { ...axis, ...(isProfile ? below : beside), label: yLabel },
    ],
    series: [
      { label: xLabel, value: isTime ? time : number },
      ...series.map(({ label, colour, style, dash }): uPlot.Series => {
        const stroke = colour.startsWith('--') ? themeColour(colour) : colour;
        const look =
          style === 'points'
            ? { paths: () => null, points: { show: true, size: 5, fill: stroke } }
            : { points: { show: false } };
        return {
          label,
          stroke,
          width: 1.75,
          dash: style === 'dashed' ? [5, 4] : dash,
          value: number,
          ...look,
        };
      }),
    ],
  };
}
