import { extentAlong, type Point } from '#lib/geo/point';
import type { Chart } from '#lib/planning/chart';
import type { Run } from './replicate.js';

/** Viridis, at five stops. */
const STOPS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const SHADES = 24;

function colour(share: number): string {
  const at = Math.min(3.999, 4 * share);
  const [low, high] = [STOPS[Math.floor(at)], STOPS[Math.floor(at) + 1]];
  return `rgb(${low.map((channel, k) => Math.round(channel + (high[k] - channel) * (at % 1))).join()})`;
}

const coordinates = ({ east, north }: Point): string => `${east.toFixed(0)},${(-north).toFixed(0)}`;

/** The top layer as an SVG, with north up. Cells of one shade are one path, which keeps the page small. */
function mapOf(
  { water, lattice }: Chart,
  values: ArrayLike<number>,
  [low, high]: readonly number[],
  tracks: readonly Point[][],
  caption: string,
): string {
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
    .map((path, k) => `<path d="${path}" stroke="${colour((k + 0.5) / SHADES)}"/>`)
    .join('');
  const line = (points: readonly Point[], style: string): string =>
    `<path d="M${points.map(coordinates).join('L')}" vector-effect="non-scaling-stroke" ${style}/>`;
  const outlines = [water.boundary, ...water.keepOuts].map((ring, k) =>
    line([...ring, ring[0]], `stroke="#1c2733" fill="${k === 0 ? 'none' : '#ccc'}"`),
  );
  const box = [west - spacing, -north - spacing, east - west + 2 * spacing, north - south + 2 * spacing]
    .map((value) => value.toFixed(0))
    .join(' ');
  return `<figure><svg viewBox="${box}" role="img" aria-label="${caption}"><g stroke-width="${1.4 * spacing}" stroke-linecap="round">${cells}</g>${outlines.join('')}${tracks.map((track) => line(track, 'stroke="#ff5030" stroke-width="1.5" fill="none"')).join('')}</svg><figcaption>${caption}</figcaption></figure>`;
}

/** A strategy's first replicate beside its truth, and where its vehicles went over all replicates. */
export function studyMaps(chart: Chart, runs: readonly Run[]): string {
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
  const scale = range.map((value) => Number(value.toPrecision(3))).join(' (dark) to ');
  return [
    mapOf(chart, truth, range, [], `The first truth, ${scale}`),
    mapOf(chart, mean, range, tracks, 'Its final map and tracks, on the same scale'),
    mapOf(
      chart,
      density,
      [0, most],
      [],
      `Traffic: cells visited in 0% (dark) to ${most.toFixed(0)}% of replicates`,
    ),
  ].join('');
}
