import type { Misfit, ResidualsView } from '#lib/api/analysis-views';
import type { Reading } from '#lib/field/field-model';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import { refuse } from '#lib/core/schema/problems';
import type { OceanModel } from './ocean-model.js';

const MAX_GROUPS = 100_000;

/** Measured minus modelled, by platform, by depth, and in square cells. Sizes are in metres. */
export function residuals(
  readings: readonly Reading[],
  model: OceanModel,
  frame: LocalFrame,
  { cell, depthBin }: { cell: number; depthBin: number },
): Pick<ResidualsView, 'byPlatform' | 'byDepth' | 'byPlace'> {
  const modelled = readings.map(model);
  const groupBy = <Key>(parameter: string, keyOf: (reading: Reading) => Key): [Key, Misfit][] => {
    const groups = new Map<Key, { count: number; measured: number; modelled: number; squares: number }>();
    readings.forEach((reading, k) => {
      if (Number.isNaN(modelled[k])) return;
      const key = keyOf(reading);
      const sums = groups.get(key) ?? { count: 0, measured: 0, modelled: 0, squares: 0 };
      sums.count++;
      sums.measured += reading.value;
      sums.modelled += modelled[k];
      sums.squares += (reading.value - modelled[k]) ** 2;
      if (groups.set(key, sums).size > MAX_GROUPS)
        refuse([parameter], `gives over ${MAX_GROUPS} groups. Widen it.`);
    });
    return [...groups].map(([key, { count, ...sums }]) => [
      key,
      {
        count,
        measured: sums.measured / count,
        modelled: sums.modelled / count,
        bias: (sums.measured - sums.modelled) / count,
        rmse: Math.sqrt(sums.squares / count),
      },
    ]);
  };
  return {
    byPlatform: groupBy('platform', ({ platform }) => platform).map(([platform, misfit]) => ({
      platform,
      ...misfit,
    })),
    byDepth: groupBy('depthBin', ({ depth }) => Math.floor(depth / depthBin + 1e-9))
      .sort(([a], [b]) => a - b)
      .map(([bin, misfit]) => ({ depth: Number((bin * depthBin).toPrecision(12)), ...misfit })),
    byPlace: groupBy(
      'cell',
      ({ east, north }) => `${Math.round(east / cell)},${Math.round(north / cell)}`,
    ).map(([key, misfit]) => {
      const [east, north] = key.split(',').map((index) => Number(index) * cell);
      return { ...frame.toLatLon({ east, north }), ...misfit };
    }),
  };
}
