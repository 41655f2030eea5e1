import type { DataFile } from '#lib/data/formats/data-file';
import { placedRows } from '#lib/data/formats/scattered';
import type { GeoPosition } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import { MAX_WAYPOINTS } from '#lib/planning/strategies/fixed-path';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import { type Path, refuse } from '#lib/core/schema/problems';
import type { CampaignFiles } from './campaign-files.js';
import type { Area } from './resolve-area.js';

/** Puts the waypoints of a fixed path's file in its place, and checks that they are all in safe water. */
export function resolvePath(
  strategy: Extract<StrategyOptions, { name: 'fixed-path' }>,
  at: Path,
  { frame, chart }: Area,
  files: CampaignFiles,
): void {
  const { waypoints: given } = strategy;
  const path = [...at, 'waypoints'];
  const waypoints = Array.isArray(given)
    ? given
    : files.use(path, given, (file) => waypointsIn(file, given.plan));
  if (waypoints.length === 0 || waypoints.length > MAX_WAYPOINTS)
    refuse(path, `there are ${waypoints.length}. A path needs between 1 and ${MAX_WAYPOINTS}.`);
  waypoints.forEach(({ lat, lon }, k) => {
    const hazard = chart.water.hazardAt(frame.toPoint({ lat, lon }));
    if (hazard)
      refuse(
        path,
        `waypoint ${k + 1}, at ${lat.toFixed(5)}, ${lon.toFixed(5)}, is ${hazard}. Move it, or widen the area.`,
      );
  });
  strategy.waypoints = waypoints;
}

function waypointsIn(file: DataFile, plan: string | undefined): GeoPosition[] {
  const { name, paths } = file;
  const guess = file.records?.columns.find((column) => column.name === 'depth')?.turned?.guess;
  if (!paths && guess !== undefined)
    throw new InputError(
      `${name} has waypoints with depths below zero. If those are under water, add "vertical: height". To put them at the surface, add "vertical: depth".`,
    );
  if (!paths)
    return placedRows(file).map(({ lat, lon, depth }) => ({ lat, lon, depth: Math.max(0, depth || 0) }));
  const matches = paths.filter((path) => path.name === (plan ?? path.name));
  if (matches.length === 1) return matches[0].waypoints();
  if (paths.length === 0) throw new InputError(`${name} has no plan and no line. Add one.`);
  const fault = plan === undefined ? 'several plans' : `no single plan "${plan}"`;
  throw new InputError(
    `${name} has ${fault}. Set plan to one of: ${paths.map((path) => path.name).join(', ')}.`,
  );
}
