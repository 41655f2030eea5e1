import type { Surface } from '#lib/field/place';
import { plume } from '#lib/field/plume';
import type { Path } from '#lib/core/schema/problems';
import type { CampaignFiles } from './campaign-files.js';
import type { Area } from './resolve-area.js';
import { resolveSeries } from './resolve-series.js';
import type { SurfaceSettings } from './surface-schema.js';

/** A prior or a simulated truth, as a function of position. */
export function resolveSurface(
  settings: SurfaceSettings,
  field: string,
  path: Path,
  area: Area,
  files: CampaignFiles,
): Surface {
  if (typeof settings === 'number') return () => settings;
  if ('plume' in settings) return plume(area.frame.toPoint(settings.plume.mouth), settings.plume);
  const series = resolveSeries(settings, field, path, area, files);
  return series.chosen ?? series.mean;
}
