import * as Plot from '@observablehq/plot';
import type { ScaleView } from '#lib/api/views';
import { coloursFor, cssColour, platformColour, SHADES, UNCERTAINTY } from './colours.js';

/** Okabe and Ito's colours, which stay distinct with colour blindness and show on light and dark. */
const PLATFORM_COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#8c6d31'];
const RAMP_STEPS = 48;

export const SIZE = { width: 520, height: 330, marginLeft: 58, marginBottom: 46, marginTop: 26 };

/** One of Plot's schemes, or a field's own colours. */
export type Ramp = { domain: [number, number]; label: string } & (
  { scheme: Plot.ColorScheme } | { field: string; part: 'mean' | 'sd' }
);

/** What makes a campaign's figures agree with each other and with the control room. */
export interface Palette {
  vehicles: readonly string[];
  /** By field. */
  scales: ReadonlyMap<string, ScaleView>;
}

/** A chart that the report and the control room both draw. */
export interface Figure {
  title: string;
  plot: Plot.PlotOptions;
  /** The colour scale, if it is continuous. */
  ramp?: Ramp;
}

export function platformColours(platforms: Iterable<string>): Plot.ScaleOptions {
  return { type: 'categorical', domain: [...new Set(platforms)], range: PLATFORM_COLOURS, legend: true };
}

/** The least and the greatest, never equal. `trim` is the share of outliers to leave out at each end. */
export function rangeOf(values: readonly number[], trim = 0): [number, number] {
  const sorted = Float64Array.from(values).sort();
  const skip = Math.floor(trim * sorted.length);
  const [low, high] = [sorted.at(skip) ?? 0, sorted.at(-1 - skip) ?? 1];
  const pad = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) / 100 || 1;
  return [low - pad, high + pad];
}

/** What to draw for a figure: its plot, and under that its colour bar, which Plot itself would need a canvas for. */
export function plotsOf({ title, plot, ramp }: Figure, palette?: Palette): Plot.PlotOptions[] {
  const style = { background: 'none', fontSize: '11px', overflow: 'visible' };
  const main = { ...SIZE, ariaLabel: title, style, ...plot };
  if (palette && plot.color?.type === 'categorical') {
    const names = [...(plot.color.domain as string[])];
    main.color = { ...plot.color, range: names.map((name) => platformColour(name, palette.vehicles, names)) };
  }
  if (!ramp) return [main];
  const { label } = ramp;
  const domain = ('field' in ramp ? palette?.scales.get(ramp.field)?.[ramp.part] : undefined) ?? ramp.domain;
  const color = { type: 'linear', ...shadesOf(ramp), domain, clamp: true } as const;
  const edge = (step: number): number => domain[0] + ((domain[1] - domain[0]) * step) / RAMP_STEPS;
  const steps = Array.from({ length: RAMP_STEPS }, (_, k) => k);
  const bar = Plot.rect(steps, {
    x1: edge,
    x2: (k: number) => edge(k + 1),
    fill: (k: number) => edge(k + 0.5),
    inset: -0.5,
  });
  const frame = {
    width: main.width,
    height: 50,
    marginLeft: main.marginLeft,
    marginTop: 6,
    marginBottom: 34,
  };
  const x = { label, labelAnchor: 'center', labelArrow: 'none', ticks: 6 } as const;
  return [
    { ...main, color },
    { ...frame, style, ariaLabel: `Colours of ${label}`, color, x, marks: [bar] },
  ];
}

function shadesOf(ramp: Ramp): Pick<Plot.ScaleOptions, 'scheme' | 'interpolate'> {
  if ('scheme' in ramp) return { scheme: ramp.scheme };
  const colours = ramp.part === 'sd' ? UNCERTAINTY : coloursFor(ramp.field);
  return {
    interpolate: (share: number) => cssColour(colours[Math.min(SHADES - 1, Math.floor(SHADES * share))]),
  };
}
