import type { PriorView } from '#lib/api/room-views';
import type { Campaign } from '#lib/campaign/campaign';
import { extentAlong, type Point, towards } from '#lib/core/geo/point';
import { evenSample } from '#lib/core/numerics/even-sample';
import { rounded } from '#lib/core/numerics/scalar';
import type { Field } from '#lib/field/field';
import { roundRange } from '#lib/results/field-scale';

/** Places along the area's longer side, and the most layers. */
const [ACROSS, LAYERS] = [36, 8];

/** Each field's prior on a coarse grid, where it has one. */
export function previewPriors({ frame, chart: { water, lattice }, fields }: Campaign): PriorView[] {
  const [[west, east], [south, north]] = [90, 0].map((bearing) =>
    extentAlong(water.boundary, towards(bearing)),
  );
  const spacing = Math.max(east - west, north - south) / ACROSS;
  const grid = Array.from({ length: ACROSS ** 2 }, (_, k): Point => ({
    east: west + ((k % ACROSS) + 0.5) * spacing,
    north: south + (Math.floor(k / ACROSS) + 0.5) * spacing,
  })).filter((point) => !water.hazardAt(point));
  const places = grid.map((point) => frame.toLatLon(point));
  const depths = evenSample([...lattice.shape.depths], LAYERS);
  return fields.flatMap((field) => {
    if (field.isPriorEstimated || grid.length === 0) return [];
    const values = depths.map((depth) =>
      grid.map((point) => field.likelihood.toQuantity(field.prior({ ...point, depth }))),
    );
    const [low, high] = [Math.min(...values.flat()), Math.max(...values.flat())];
    return {
      field: field.name,
      unit: field.unit ?? null,
      spacing,
      lat: places.map(({ lat }) => lat),
      lon: places.map(({ lon }) => lon),
      depths,
      values,
      scale: roundRange(low, high),
      readings: evenSample(field.known ?? [], 200).map((reading) => frame.toLatLon(reading)),
      warning: thresholdWarning(field, low, high),
    };
  });
}

/** A level prior says nothing of where a front could be. */
function thresholdWarning({ name, threshold, likelihood }: Field, low: number, high: number): string | null {
  if (threshold === undefined || high - low <= 1e-6 * Math.abs(high)) return null;
  const value = likelihood.toQuantity(threshold);
  if (value >= low && value <= high) return null;
  return `What is known of ${name} runs from ${rounded(low)} to ${rounded(high)}, so there may be no front at ${rounded(value)}. Check the threshold.`;
}
