import { NotFound } from '#lib/core/refusals';
import type { Selection } from '#lib/data/selections/selection';
import { suggestion } from '#lib/core/schema/strict-object';
import type { Series } from './series-store.js';

/** A slip in a name would otherwise give an empty result, which looks like a finding. */
export function checkNames(
  series: readonly Partial<Series>[],
  selection: Pick<Selection, 'platform' | 'variable'>,
): void {
  for (const key of ['platform', 'variable'] as const) {
    const known = [...new Set(series.map((each) => each[key]))].flatMap((name) => name || []);
    const unknown = selection[key]?.find((wanted) => !known.includes(wanted));
    if (unknown !== undefined)
      throw new NotFound(`${key}: no reading has "${unknown}". ${suggestion(unknown, known.slice(0, 200))}`);
  }
}
