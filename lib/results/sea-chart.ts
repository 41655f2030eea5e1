import { contours } from 'd3-contour';
import type { ChartView } from '#lib/api/room-views';
import type { AreaSettings } from '#lib/campaign/area-schema';
import type { CampaignFiles } from '#lib/campaign/campaign-files';
import type { Area } from '#lib/campaign/resolve-area';
import { resolveBoundary } from '#lib/campaign/resolve-polygons';
import { extentAlong, type LatLon, towards } from '#lib/core/geo/point';

/** Cells along the longer side. */
const CELLS = 200;
const MOST_CONTOURS = 7;
/** Metres, as nautical charts have them. */
const DEPTHS = [1, 2, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000, 2000, 3000, 5000];

/** The land and the depth contours that a campaign's own files give: its seabed, and the holes in its boundary. */
export function seaChartOf(
  { frame, chart: { seabed } }: Area,
  settings: AreaSettings,
  files: CampaignFiles,
): ChartView {
  const { outer, holes } = resolveBoundary(settings.boundary, ['area', 'boundary'], files);
  const islands = holes.map((ring) => [ring.map(({ lat, lon }) => ({ lat, lon }))]);
  if (!seabed) return { land: islands, contours: [] };

  const drawn = outer.map((corner) => frame.toPoint(corner));
  const [[west, east], [south, north]] = [90, 0].map((bearing) => extentAlong(drawn, towards(bearing)));
  const longer = Math.max(east - west, north - south);
  const [columns, rows] = [east - west, north - south].map((side) => Math.ceil((CELLS * side) / longer));
  const pointAt = (x: number, y: number): { east: number; north: number } => ({
    east: west + (x * (east - west)) / columns,
    north: south + (y * (north - south)) / rows,
  });
  const depths = Array.from({ length: columns * rows }, (_, k) =>
    seabed.depthAt(pointAt((k % columns) + 0.5, Math.floor(k / columns) + 0.5)),
  );
  const heights = depths.map((depth) => -depth);
  const shallowerThan = (depth: number): number[][][][] =>
    contours().size([columns, rows]).contour(heights, -depth).coordinates;
  const place = ([x, y]: number[]): LatLon => {
    const { lat, lon } = frame.toLatLon(pointAt(x, y));
    return { lat: Number(lat.toFixed(6)), lon: Number(lon.toFixed(6)) };
  };
  // A contour is closed along the grid's edge and round a gap, where there is none.
  const isCharted = ([x, y]: number[]): boolean =>
    [-0.6, 0.6].every((dx) =>
      [-0.6, 0.6].every(
        (dy) =>
          x + dx > 0 && x + dx < columns && depths[Math.floor(y + dy) * columns + Math.floor(x + dx)] > 0,
      ),
    );
  const deepest = depths.reduce((a, b) => Math.max(a, b));
  return {
    land: [...islands, ...shallowerThan(0).map((rings) => rings.map((ring) => ring.map(place)))],
    contours: DEPTHS.filter((depth) => depth < deepest)
      .slice(-MOST_CONTOURS)
      .map((depth) => ({
        depth,
        lines: shallowerThan(depth)
          .flat()
          .flatMap((ring) => runsOf(ring, isCharted))
          .map((line) => line.map(place)),
      }))
      .filter(({ lines }) => lines.length > 0),
  };
}

function runsOf<Item>(items: readonly Item[], isKept: (item: Item) => boolean): Item[][] {
  const runs: Item[][] = [[]];
  for (const item of items)
    if (isKept(item)) runs[runs.length - 1].push(item);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  return runs.filter((run) => run.length > 1);
}
