import { type Dataset, textOf } from './dataset.js';
import type { IndexAlong } from './instances.js';

/** Whose each row is, where the file names its trajectories. */
export function platformsByRow(
  { format, texts }: Dataset,
  along: ReadonlyMap<string, IndexAlong>,
): (row: number) => string | undefined {
  const ids = texts?.find((variable) => textOf(variable, 'cf_role') === 'trajectory_id');
  const names = ids?.read() ?? [];
  // A platform is part of a reading's id, and stored readings of a lone NetCDF-3 trajectory have none.
  if (names.length <= 1) return () => (format === 'netcdf-4' ? names.at(0) : undefined);
  const indexOf = along.get(ids?.dimensions[0] ?? '');
  return (row) => names[indexOf?.(row) ?? -1];
}
