import type { Lattice } from '#lib/core/geo/lattice';
import type { Field } from '#lib/field/field';
import type { ModelState } from '#lib/field/field-model';
import type { Pass } from '#lib/field/kriging/cell-passes';
import { groupingOf } from '#lib/field/kriging/grouping';
import type { FieldModels, FieldState } from './field-models.js';

/**
 * What a field's models hold, for the same field on a lattice that other keep-outs have numbered anew. Undefined if its
 * readings would have been held otherwise there.
 */
export function carriedOver(
  models: FieldModels,
  from: Lattice,
  field: Field,
  to: Lattice,
): FieldState | undefined {
  const { fused, platforms, learner } = models.save();
  const isAlike =
    extentOf(from) === extentOf(to) &&
    field.auto?.setting.extent === models.field.auto?.setting.extent &&
    // A prior's file is cut to the area.
    fused.belief.sites.every((site) => field.prior(site) === models.field.prior(site));
  if (!isAlike) return undefined;
  const [before, after] = [groupingOf(models.field, from), groupingOf(field, to)];
  // A key starts with that of its cell.
  const rekeyed = (cells: [string, Pass[]][]): [string, Pass[]][] =>
    cells.map(([key, passes]) => {
      const [old, renewed] = [before, after].map((grouping) => String(grouping.cellOf(passes[0].centre).key));
      return [renewed + key.slice(old.length), passes];
    });
  const renumbered = ({ belief, ...state }: ModelState): ModelState => ({
    ...state,
    belief: { ...belief, passes: rekeyed(belief.passes) },
  });
  return {
    fused: renumbered(fused),
    platforms: platforms.map(([platform, state]) => [platform, renumbered(state)]),
    learner: learner && { ...learner, passes: rekeyed(learner.passes ?? []) },
  };
}

/** Readings far beyond it are not held. */
function extentOf({ columns }: Lattice): string {
  return (['east', 'north'] as const)
    .flatMap((axis) =>
      [Math.min, Math.max].map((pick) =>
        columns.reduce((edge, at) => pick(edge, at[axis]), columns[0][axis]),
      ),
    )
    .join();
}
