import Flatbush from 'flatbush';
import { interpolate, ProfileInterpolator } from '#lib/field/profile-interpolator';
import { boundsOf } from '#lib/data/formats/bounds';
import type { Samples } from '#lib/data/formats/data-file';
import { readSoundings } from '#lib/data/formats/soundings';
import { spacingOf } from '#lib/data/formats/spacing';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { cross, distance, type Point, signedArea, vectorTo } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { Seabed } from '#lib/core/geo/seabed';
import { clamp } from '#lib/core/numerics/scalar';
import { refuse } from '#lib/core/schema/problems';
import type { SeabedSettings } from './area-schema.js';
import type { CampaignFiles } from './campaign-files.js';

const PATH = ['area', 'seabed'];
/** The depth where the file gives none. It is above any tide, and is cut out even with no clearance. */
const NO_WATER = -20;

/** The seabed, and the water that is deep enough. Land, and whatever the file does not cover, has no depth. */
export function resolveSeabed(
  settings: SeabedSettings,
  frame: LocalFrame,
  whole: SafeWater,
  files: CampaignFiles,
): { seabed: Seabed; water: SafeWater } {
  const { offset = 0, clearance } = settings;
  const bounds = boundsOf(whole.boundary.map((point) => frame.toLatLon(point)));
  const { samples, depths, assumed } = files.use(PATH, settings, (file) =>
    readSoundings(file, settings, bounds),
  );
  if (depths.length === 0) refuse(PATH, `${settings.file} has no depths.`);
  const points = samples.places.map((place) => frame.toPoint(place));
  const profiles = depths.map((depth) => ({
    depths: [0],
    values: [Number.isNaN(depth) ? 0 : depth + offset],
  }));
  const isTable = samples.cellSize === undefined;
  const maxGap = isTable ? (settings.maxGap ?? widestGap(points)) : Infinity;
  const interpolator = new ProfileInterpolator(points, maxGap);
  const spacing = samples.cellSize ?? Math.sqrt(Math.abs(signedArea(whole.boundary)) / points.length);
  const isMeshed = meshTest(samples, points);
  const depthAt = (point: Point): number => {
    const weights = interpolator.weightsAt(point);
    const [nearest] = weights.reduce((best, other) => (other[1] > best[1] ? other : best));
    const isBeyond = weights.length === 1 && distance(point, points[nearest]) > Math.min(spacing, maxGap) / 2;
    if (isBeyond || Number.isNaN(depths[nearest]) || !isMeshed(point)) return NO_WATER;
    return interpolate(profiles, weights, 0);
  };

  const seabed = new Seabed(depthAt, clearance, clamp(spacing / 4, 0.5, 10));
  const water = seabed.withoutShallows(whole);
  if (!water)
    refuse(
      PATH,
      `${settings.file} gives no water deeper than ${clearance} m in the area. Check that it covers it, and its sign: "vertical: height" is for elevations, and "vertical: depth" for depths.`,
    );
  const notes = [
    assumed,
    water !== whole &&
      `Where it gives less than ${clearance} m of water, or no depth, that is cut out of the area.`,
    water !== whole &&
      maxGap < Infinity &&
      `So is a gap of over ${maxGap.toFixed(0)} m between soundings, unless maxGap allows it.`,
  ].filter(Boolean);
  if (notes.length > 0) files.use(PATH, settings, ({ warnings }) => warnings.add(notes.join(' ')));
  return { seabed, water };
}

/** A table may simply leave its land out. In a regular grid any missing point is a gap, and else three spacings are. */
function widestGap(points: readonly Point[]): number {
  const [low, median, high] = spacingOf(points, 0.25, 0.5, 0.75);
  return (high < 1.02 * low ? 1.2 : 3) * median;
}

/** Whether a point lies in one of a mesh's own cells, which go round its islands. */
function meshTest({ triangles }: Samples, points: readonly Point[]): (point: Point) => boolean {
  if (!triangles || triangles.length === 0) return () => !triangles;
  const index = new Flatbush(triangles.length);
  for (const corners of triangles) {
    const [easts, norths] = [corners.map((k) => points[k].east), corners.map((k) => points[k].north)];
    index.add(Math.min(...easts), Math.min(...norths), Math.max(...easts), Math.max(...norths));
  }
  index.finish();
  return (point) =>
    index.search(point.east, point.north, point.east, point.north).some((cell) => {
      const [a, b, c] = triangles[cell].map((corner) => vectorTo(point, points[corner]));
      const sides = [cross(a, b), cross(b, c), cross(c, a)];
      return Math.min(...sides) >= 0 || Math.max(...sides) <= 0;
    });
}
