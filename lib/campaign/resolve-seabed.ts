import { interpolate, ProfileInterpolator } from '#lib/field/profile-interpolator';
import { boundsOf } from '#lib/data/formats/bounds';
import type { DataFile, Samples } from '#lib/data/formats/data-file';
import { scatteredSamples } from '#lib/data/formats/scattered';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type Point, signedArea } from '#lib/core/geo/point';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { Seabed } from '#lib/core/geo/seabed';
import { clamp } from '#lib/core/numerics/scalar';
import { refuse } from '#lib/core/schema/problems';
import type { SeabedSettings } from './area-schema.js';
import type { CampaignFiles } from './campaign-files.js';

const PATH = ['area', 'seabed'];

/** The seabed, and the water that is deep enough. Land, and whatever the file does not cover, has no depth. */
export function resolveSeabed(
  settings: SeabedSettings,
  frame: LocalFrame,
  whole: SafeWater,
  files: CampaignFiles,
): { seabed: Seabed; water: SafeWater } {
  const { variable = 'bathymetry', scale = 1, offset = 0, clearance } = settings;
  const bounds = boundsOf(whole.boundary.map((point) => frame.toLatLon(point)));
  const read = (file: DataFile): Samples =>
    file.grid?.samples(variable, { bounds }) ?? scatteredSamples(file, variable);
  const { places, steps, cellSize } = files.use(PATH, settings, read);
  if (places.length === 0) refuse(PATH, `${settings.file} has no depths.`);
  const points = places.map((place) => frame.toPoint(place));
  const profiles = steps[0].map(({ values }) => ({
    depths: [0],
    values: [values.length > 0 ? values[0] * scale + offset : 0],
  }));
  const interpolator = new ProfileInterpolator(points);
  const spacing = cellSize ?? Math.sqrt(Math.abs(signedArea(whole.boundary)) / points.length);
  const depthAt = (point: Point): number => {
    const weights = interpolator.weightsAt(point);
    const isBeyond = weights.length === 1 && distance(point, points[weights[0][0]]) > spacing / 2;
    return isBeyond ? 0 : interpolate(profiles, weights, 0);
  };

  const seabed = new Seabed(depthAt, clearance, clamp(spacing / 4, 0.5, 10));
  const water = seabed.withoutShallows(whole);
  if (!water)
    refuse(
      PATH,
      `${settings.file} gives no water deeper than ${clearance} m in the area. Check that it covers it. If it holds elevations, add "scale: -1".`,
    );
  if (water !== whole)
    files.use(PATH, settings, ({ warnings }) =>
      warnings.add(
        `Where it gives less than ${clearance} m of water, or no depth, that is cut out of the area.`,
      ),
    );
  return { seabed, water };
}
