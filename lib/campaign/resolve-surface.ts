import type { Surface } from '#lib/field/field';
import { plume } from '#lib/field/plume';
import { type Profile, ProfileInterpolator } from '#lib/field/profile-interpolator';
import type { PointTable } from '#lib/formats/point-table';
import type { LocalFrame } from '#lib/geo/local-frame';
import { type Path, refuse } from '#lib/schema/problems';
import { type CampaignFiles, readTable } from './campaign-files.js';
import type { SurfaceSettings } from './surface-schema.js';
import type { Area } from './resolve-area.js';

/** A layer may lie this far above or below a file's depths, in metres, and still count as covered. */
const DEPTH_SLACK = 0.5;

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

  const { file, variable = field, outside } = settings;
  const { profiles, hasDepth } = readTable(files, path, file, (table) => ({
    profiles: toProfiles(table, variable, area.frame),
    hasDepth: table.has('depth'),
  }));
  if (profiles.length === 0) refuse(path, `${file} has no values of ${variable}.`);
  const depths = [...new Set(profiles.flatMap(({ levels }) => levels.map(({ depth }) => depth)))].sort(
    (a, b) => a - b,
  );
  if (depths.length > 1 && profiles.every(({ levels }) => levels.length === 1)) {
    refuse(
      path,
      `${file} has one depth at each place, and they differ. Give several depths at each place, or remove the depth column to use the values at every depth.`,
    );
  }
  const interpolator = new ProfileInterpolator(profiles);
  const gap = outside
    ? undefined
    : (lateralGap(interpolator, area) ?? (hasDepth ? depthGap(depths, area) : undefined));
  if (gap)
    refuse(
      path,
      `${file} does not cover the area: ${gap}. Add "outside: nearest" to use the nearest value there.`,
    );
  return (position) => interpolator.valueAt(position);
}

/** Groups rows by place, and averages those that repeat a depth. */
function toProfiles(table: PointTable, variable: string, frame: LocalFrame): Profile[] {
  const depths = table.has('depth') && variable !== 'depth' ? table.column('depth') : undefined;
  const places = new Map<string, { row: number; levels: Map<number, number[]> }>();
  table.column(variable).forEach((value, row) => {
    const depth = depths?.[row] ?? 0;
    if (Number.isNaN(value) || Number.isNaN(depth)) return;
    const key = `${table.lat[row].toFixed(7)},${table.lon[row].toFixed(7)}`;
    const place = places.get(key) ?? { row, levels: new Map<number, number[]>() };
    const values = place.levels.get(depth) ?? [];
    values.push(value);
    place.levels.set(depth, values);
    places.set(key, place);
  });
  return [...places.values()].map(({ row, levels }) => ({
    ...frame.toPoint({ lat: table.lat[row], lon: table.lon[row] }),
    levels: [...levels]
      .map(([depth, values]) => ({ depth, value: values.reduce((a, b) => a + b) / values.length }))
      .sort((a, b) => a.depth - b.depth),
  }));
}

function lateralGap(
  interpolator: ProfileInterpolator,
  { chart: { lattice }, frame }: Area,
): string | undefined {
  const gaps = lattice.columns.map((column) => interpolator.gapAt(column));
  const worst = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
  if (gaps[worst] <= 1.5 * lattice.shape.spacing) return undefined;
  const { lat, lon } = frame.toLatLon(lattice.columns[worst]);
  return `the node at ${lat.toFixed(5)}, ${lon.toFixed(5)} is ${gaps[worst].toFixed(0)} m from its nearest point`;
}

function depthGap(depths: readonly number[], { chart }: Area): string | undefined {
  const [top, bottom] = [depths[0], depths[depths.length - 1]];
  const layer = chart.lattice.shape.depths.find(
    (depth) => depth < top - DEPTH_SLACK || depth > bottom + DEPTH_SLACK,
  );
  return layer === undefined
    ? undefined
    : `its depths run from ${top} to ${bottom} m, and the area has a layer at ${layer} m`;
}
