import * as Plot from '@observablehq/plot';
import { extentAlong, type Point } from '#lib/core/geo/point';
import { rounded } from '#lib/core/numerics/scalar';
import type { Chart } from '#lib/planning/chart';
import { html, Markup } from '#lib/results/report/markup';
import type { Run } from './replicate.js';

const SHADES = 24;
const COLOURS = Plot.scale({ color: { type: 'linear', scheme: 'viridis', domain: [0, SHADES] } });

const coordinates = ({ east, north }: Point): string => `${east.toFixed(0)},${(-north).toFixed(0)}`;

/** The top layer as an SVG, with north up. Cells of one shade are one path, which keeps the page small. */
function mapOf(
  { water, lattice }: Chart,
  values: ArrayLike<number>,
  [low, high]: readonly number[],
  tracks: readonly Point[][],
  caption: string,
): Markup {
  const [[west, east], [south, north]] = [
    extentAlong(water.boundary, { east: 1, north: 0 }),
    extentAlong(water.boundary, { east: 0, north: 1 }),
  ];
  const { spacing } = lattice.shape;
  const shades = new Array<string>(SHADES).fill('');
  lattice.columns.forEach((column, k) => {
    shades[Math.max(0, Math.min(SHADES - 1, Math.floor((SHADES * (values[k] - low)) / (high - low || 1))))] +=
      `M${coordinates(column)}h0`;
  });
  const cells = shades
    .map((path, k) => `<path d="${path}" stroke="${String(COLOURS.apply(k + 0.5))}"/>`)
    .join('');
  const line = (points: readonly Point[], style: string): string =>
    `<path d="M${points.map(coordinates).join('L')}" vector-effect="non-scaling-stroke" ${style}/>`;
  const outlines = [water.boundary, ...water.keepOuts].map((ring, k) =>
    line([...ring, ring[0]], `stroke="#1c2733" fill="${k === 0 ? 'none' : '#ccc'}"`),
  );
  const box = [west - spacing, -north - spacing, east - west + 2 * spacing, north - south + 2 * spacing]
    .map((value) => value.toFixed(0))
    .join(' ');
  const paths = [
    ...outlines,
    ...tracks.map((track) => line(track, 'stroke="#ff5030" stroke-width="1.5" fill="none"')),
  ];
  return html`<figure>
    <figcaption>${caption}</figcaption>
    <svg viewBox="${box}" role="img" aria-label="${caption}" style="width: 100%; max-height: 22rem">
      <g stroke-width="${1.4 * spacing}" stroke-linecap="round">${new Markup(cells)}</g>
      ${new Markup(paths.join(''))}
    </svg>
  </figure>`;
}

/** A strategy's first replicate beside its truth, and where its vehicles went over all replicates. */
export function studyMaps(chart: Chart, runs: readonly Run[]): Markup {
  const { lattice } = chart;
  const [{ truth, mean, tracks }] = runs;
  const range = [truth.reduce((a, b) => Math.min(a, b)), truth.reduce((a, b) => Math.max(a, b))];
  const density = new Float64Array(lattice.columns.length);
  for (const run of runs) {
    const visited = new Set(
      run.tracks.flat().map((point) => lattice.cellAt({ ...point, depth: lattice.shape.depths[0] }).node),
    );
    for (const node of visited) if (node !== undefined) density[node] += 100 / runs.length;
  }
  const most = density.reduce((a, b) => Math.max(a, b));
  const scale = range.map((value) => rounded(value)).join(' (dark) to ');
  const maps = [
    mapOf(chart, truth, range, [], `The first truth, ${scale}`),
    mapOf(chart, mean, range, tracks, 'Its final map and tracks, on the same scale'),
    mapOf(chart, density, [0, most], [], `Traffic: in 0% (dark) to ${most.toFixed(0)}% of replicates`),
  ];
  return html`<div class="figures narrow">${maps}</div>`;
}
