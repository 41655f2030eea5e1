import type { Lattice } from '#lib/core/geo/lattice';
import { groupBy } from '#lib/core/maps';
import { createModel } from './create-model.js';
import { emptyEstimate, type Estimate, scatter } from './estimate.js';
import type { Field } from './field.js';
import type { FieldModel, Reading } from './field-model.js';
import type { Moment } from './place.js';

/** In time ranges: a window of moments, and the readings taken to either side. Together they are never forgotten. */
const WINDOW = 0.2;
const MARGIN = 1.4;

/**
 * The field at moments throughout a record. A live model keeps only what bears on the present, so a long record is
 * taken a window at a time. `onModel` sees each model after its answer.
 */
export function hindcast(
  field: Field,
  lattice: Lattice,
  readings: readonly Reading[],
  moments: readonly Moment[],
  onModel?: (model: FieldModel) => void,
): Estimate {
  const record = readings.toSorted((a, b) => a.time - b.time);
  const range = field.covariance.settings.range.time ?? Infinity;
  const span = (record.at(-1)?.time ?? 0) - (record.at(0)?.time ?? 0);
  const isLong = record.length > field.maxPoints && span > (WINDOW + 2 * MARGIN) * range;
  const windows = groupBy(moments.keys(), (k) =>
    isLong ? Math.floor(moments[k].time / (WINDOW * range)) : 0,
  );

  const estimate = emptyEstimate(moments.length);
  for (const [window, members] of windows) {
    const centre = (window + 0.5) * WINDOW * range;
    const model = createModel(field, lattice, { isFused: true });
    model.assimilate(
      isLong ? record.filter(({ time }) => Math.abs(time - centre) <= (WINDOW / 2 + MARGIN) * range) : record,
    );
    scatter(model.predict(members.map((k) => moments[k])), members, estimate);
    onModel?.(model);
    model.release();
  }
  return estimate;
}
