import { griddedModel, type OceanModel, sampledModel } from '#lib/results/analysis/ocean-model';
import { residuals } from '#lib/results/analysis/residuals';
import type { ResidualsView } from '#lib/api/analysis-views';
import { gatherFiles } from '#lib/campaign/campaign-files';
import { resolveSeries } from '#lib/campaign/resolve-series';
import type { FileSurfaceSettings } from '#lib/campaign/surface-schema';
import type { Campaign } from '#lib/campaign/campaign';
import type { DataFile } from '#lib/data/formats/data-file';
import { placedRows, requireColumn } from '#lib/data/formats/scattered';
import type { GeoPosition } from '#lib/core/geo/point';
import { roundSize } from '#lib/data/selections/round-size';
import { refuse } from '#lib/core/schema/problems';
import { readUpload } from '#services/control/operations/campaigns/file-store';
import { findField } from '#services/control/operations/fields/find-field';
import type { Archive, Basis } from './archive.js';

/** Bins down the sampled depths, and cells across the readings, where their sizes are not given. */
const USUAL_BINS = 20;
const USUAL_CELLS = 30;

export interface ResidualsRequest extends Basis {
  field: string;
  /** An upload. Default: the file of the field's prior. */
  model?: string;
  variable?: string;
  cell?: number;
  depthBin?: number;
}

export function priorFile({ settings, fields }: Campaign, field: string): FileSurfaceSettings | undefined {
  const { prior } = settings.fields[field];
  const isCasts = fields.some(({ name, known }) => name === field && known);
  return typeof prior === 'object' && 'file' in prior && !isCasts ? prior : undefined;
}

/** Against the file as it stands: a field's prior is its mean over time, and may be calibrated. */
export async function modelResiduals(archive: Archive, request: ResidualsRequest): Promise<ResidualsView> {
  const { field: name, cell, depthBin, platform, from, to, positions } = request;
  const field = findField(archive.campaign, name);
  const { file, at, isSampled } = await oceanModel(archive, request);
  const [readings] = await archive.readings([field], {
    platform,
    from,
    to,
    positions: isSampled ? 'reported' : positions,
  });
  const span = (axis: 'east' | 'north' | 'depth'): number => {
    const sorted = Float64Array.from(readings, (reading) => reading[axis]).sort();
    return sorted[Math.floor(0.99 * sorted.length)] - sorted[Math.floor(0.01 * sorted.length)];
  };
  const sizes = {
    cell: cell ?? roundSize(Math.max(span('east'), span('north')) / USUAL_CELLS),
    depthBin: depthBin ?? roundSize(span('depth') / USUAL_BINS),
  };
  const groups = residuals(readings, at, archive.campaign.frame, sizes);
  return { field: name, unit: field.unit ?? null, model: file, ...sizes, ...groups };
}

async function oceanModel(
  { campaign, database }: Archive,
  { field, model, variable }: ResidualsRequest,
): Promise<{ file: string; at: OceanModel; isSampled: boolean }> {
  const given =
    model === undefined ? priorFile(campaign, field) : { file: model, outside: 'nearest' as const };
  if (!given)
    refuse(['model'], `the prior of ${field} is not a file. Upload an ocean model, and name it here.`);
  const settings = { ...given, variable: variable ?? given.variable, time: undefined };
  const read = async (name: string): Promise<Uint8Array> =>
    (model === undefined ? campaign.files.get(name) : undefined) ?? readUpload(database, name);
  const files = await gatherFiles({ model: settings }, read);
  const rows = files.use(['model'], settings, (file) => trackRows(file, settings.variable ?? field));
  const at = rows
    ? sampledModel(rows.map(({ value, ...place }) => ({ ...campaign.frame.toPosition(place), value })))
    : griddedModel(resolveSeries(settings, field, ['model'], campaign, files));
  return { file: given.file, at, isSampled: rows !== undefined };
}

/** The rows of a table that follows a track: at many depths, but hardly ever at two in one place. */
function trackRows(file: DataFile, variable: string): (GeoPosition & { value: number })[] | undefined {
  if (!file.records) return undefined;
  const column = requireColumn(file, variable);
  const rows = placedRows(file).map(({ lat, lon, depth = 0, values }) => ({
    lat,
    lon,
    depth,
    value: values[column],
  }));
  const places = new Set(rows.map(({ lat, lon }) => `${lat},${lon}`));
  return places.size > 0.9 * rows.length && rows.some(({ depth }) => depth !== rows[0].depth)
    ? rows
    : undefined;
}
