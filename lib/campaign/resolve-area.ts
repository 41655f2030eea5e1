import { selfCrossing } from '#lib/core/geo/edge-index';
import { Lattice } from '#lib/core/geo/lattice';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, extentAlong, type LatLon, type Point, signedArea, towards } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import { Chart } from '#lib/planning/chart';
import { type Path, refuse } from '#lib/core/schema/problems';
import type { CampaignFiles } from './campaign-files.js';
import { type AreaSettings, MAX_POLYGON_POINTS } from './area-schema.js';
import { resolveBoundary, resolveKeepOuts } from './resolve-polygons.js';
import { resolveSeabed } from './resolve-seabed.js';

const MAX_NODES = 500_000;
/** Laying the lattice visits the area's bounding box, which a thin diagonal area makes much larger than itself. */
const MAX_BOX_CELLS = 10_000_000;
const MAX_REACH = 300_000;
const DEFAULT_COLUMNS = 900;
const DEFAULT_MARGIN = 15;
const SAME_POINT = 0.001;

export interface Area {
  /** About the boundary's first point, through which the lattice runs. */
  frame: LocalFrame;
  chart: Chart;
}

export function resolveArea(settings: AreaSettings, files: CampaignFiles): Area {
  const { outer, holes } = resolveBoundary(settings.boundary, ['area', 'boundary'], files);
  const frame = new LocalFrame({ lat: outer[0].lat, lon: outer[0].lon });
  const boundary = toRing(frame, outer, ['area', 'boundary']);
  const keepOuts = [
    ...settings.keepOut.flatMap((polygon, k) => {
      const path = ['area', 'keepOut', k];
      return resolveKeepOuts(polygon, path, files).map((corners) => toRing(frame, corners, path));
    }),
    ...holes.map((corners) => toRing(frame, corners, ['area', 'boundary'])),
  ];
  const points = boundary.length + keepOuts.flat().length;
  if (points > MAX_POLYGON_POINTS) {
    refuse(
      ['area'],
      `its polygons have ${points} points, and the limit is ${MAX_POLYGON_POINTS}. Simplify them.`,
    );
  }

  const depths = [...new Set(settings.depths)].sort((a, b) => a - b);
  const size = Math.abs(signedArea(boundary));
  const spacing = settings.spacing ?? Number(Math.sqrt(size / DEFAULT_COLUMNS).toPrecision(2));
  checkNodeCount(settings, boundary, size * depths.length, spacing);
  const drawn = new SafeWater(boundary, keepOuts);
  const { water = drawn, seabed } = settings.seabed
    ? resolveSeabed(settings.seabed, frame, drawn, files)
    : {};
  const lattice = new Lattice({ kind: settings.lattice, spacing, bearing: settings.bearing, depths }, water);
  const chart = new Chart(
    water,
    lattice,
    settings.margin ?? Math.min(DEFAULT_MARGIN, spacing / 2),
    frame,
    seabed,
  );
  if (!chart.hasRoom()) {
    refuse(
      ['area'],
      `no node lies in safe water at a spacing of ${spacing} m and a margin of ${chart.margin} m. Reduce them, or check the keep-outs.`,
    );
  }
  return { frame, chart };
}

/** Open or closed, in either direction. */
function toRing(frame: LocalFrame, corners: readonly LatLon[], path: Path): Point[] {
  if (corners.length > MAX_POLYGON_POINTS)
    refuse(path, `has ${corners.length} points, and the limit is ${MAX_POLYGON_POINTS}. Simplify it.`);
  const points = corners.map((corner) => frame.toPoint(corner));
  const far = points.findIndex(({ east, north }) => Math.hypot(east, north) > MAX_REACH);
  if (far >= 0) {
    const km = (Math.hypot(points[far].east, points[far].north) / 1000).toFixed(0);
    refuse(
      path,
      `point ${far + 1} is ${km} km from the boundary's first point, and the limit is ${MAX_REACH / 1000} km. Check its signs, and that lat and lon are not swapped.`,
    );
  }
  const ring = points.filter((point, k) => distance(point, points[(k + 1) % points.length]) > SAME_POINT);
  const crossing = ring.length > 3 && selfCrossing(ring);
  if (crossing) {
    const [a, b] = crossing.map((point) => points.indexOf(point) + 1);
    refuse(
      path,
      `the edges that start at points ${a} and ${b} cross. List the points in order around the polygon.`,
    );
  }
  if (Math.abs(signedArea(ring)) < 1)
    refuse(path, 'encloses no area. Give at least three points that are not in line.');
  return ring;
}

function checkNodeCount(
  settings: AreaSettings,
  boundary: readonly Point[],
  layeredSize: number,
  spacing: number,
): void {
  const cellSize = spacing ** 2 * (settings.lattice === 'hex' ? Math.sqrt(3) / 2 : 1);
  const [length, width] = [0, 90].map((turn) => {
    const [low, high] = extentAlong(boundary, towards(settings.bearing + turn));
    return high - low;
  });
  const nodes = layeredSize / cellSize;
  const excess = Math.max(nodes / MAX_NODES, (length * width) / cellSize / MAX_BOX_CELLS);
  if (excess > 1) {
    refuse(
      ['area', 'spacing'],
      `${spacing} m gives about ${nodes.toFixed(0)} nodes, which is too fine for this area (at most ${MAX_NODES} nodes, and ${MAX_BOX_CELLS} cells in its bounding box). Use ${Math.ceil(spacing * Math.sqrt(excess))} m or more.`,
    );
  }
}
