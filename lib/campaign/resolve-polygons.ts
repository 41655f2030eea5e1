import type { DataFile, Polygon } from '#lib/data/formats/data-file';
import { placedRows } from '#lib/data/formats/scattered';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { signedArea } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Path } from '#lib/core/schema/problems';
import type { PolygonSettings } from './area-schema.js';
import type { CampaignFiles } from './campaign-files.js';

/** One polygon, whose holes become keep-outs. A vehicle cannot cross from one part to another. */
export function resolveBoundary(settings: PolygonSettings, path: Path, files: CampaignFiles): Polygon {
  if (Array.isArray(settings)) return { outer: settings, holes: [] };
  return files.use(path, settings, (file) => {
    const parts = partsOf(file, settings);
    if (parts.length > 1) {
      const share = (100 * sizeOf(parts[0])) / parts.reduce((sum, part) => sum + sizeOf(part), 0);
      file.warnings.add(
        `It has ${parts.length} separate parts, and the area is the largest (${share.toFixed(0)}%). "part: 2" picks the next largest.`,
      );
    }
    return parts[0];
  });
}

/** Every part. Water within a hole is out of reach, so it is kept out too. */
export function resolveKeepOuts(
  settings: PolygonSettings,
  path: Path,
  files: CampaignFiles,
): Polygon['outer'][] {
  if (Array.isArray(settings)) return [settings];
  return files.use(
    path,
    settings,
    (file) => file.keepOuts ?? partsOf(file, settings).map(({ outer }) => outer),
  );
}

/** Largest first. */
function partsOf(file: DataFile, { part, minimum }: { part?: number; minimum?: number }): Polygon[] {
  const all = file.polygons?.(minimum) ?? (file.records ? [{ outer: placedRows(file), holes: [] }] : []);
  if (all.length === 0)
    throw new InputError(
      `${file.name} encloses no area. It needs a polygon, a closed line, or raster cells with data.`,
    );
  const short = all.find(({ outer }) => outer.length < 3);
  if (short)
    throw new InputError(`${file.name} has ${short.outer.length} points. A polygon needs at least 3.`);
  const parts = all
    .map((polygon) => ({ polygon, size: sizeOf(polygon) }))
    .sort((a, b) => b.size - a.size)
    .map(({ polygon }) => polygon);
  if (part === undefined) return parts;
  if (part > parts.length)
    throw new InputError(`${file.name} has no part ${part}. Choose from 1 to ${parts.length}.`);
  return [parts[part - 1]];
}

function sizeOf({ outer }: Polygon): number {
  const frame = new LocalFrame(outer[0]);
  return Math.abs(signedArea(outer.map((corner) => frame.toPoint(corner))));
}
