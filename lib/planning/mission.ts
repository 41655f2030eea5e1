import { inner, towards } from '#lib/core/geo/point';
import type { Chart } from './chart.js';
import type { FieldView, Mission } from './strategy.js';
import type { Vehicle } from './vehicle.js';

/** `team` are the vehicles with the same task, this one included. They divide the area in the order that they start across it. */
export function missionFor(
  chart: Chart,
  vehicle: Vehicle,
  field: FieldView,
  team: readonly Vehicle[],
): Mission {
  const across = towards(chart.lattice.shape.bearing + 90);
  const order = team.toSorted((a, b) => inner(a.start, across) - inner(b.start, across));
  const share = team.length > 1 ? { index: order.indexOf(vehicle), count: team.length } : undefined;
  return { chart: chart.suitedTo(vehicle), vehicle, field, share, heard: 'everywhere' };
}
