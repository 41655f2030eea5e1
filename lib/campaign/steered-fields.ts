import type { Field } from '#lib/field/field';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { FieldView } from '#lib/planning/strategy';

/** The fields that a strategy steers by, its own first. */
export function fieldNamesOf(options: StrategyOptions, usual: string): string[] {
  const several = options.name === 'lookahead' ? Object.keys(options.fields ?? {}) : [];
  return [...new Set([options.field ?? several.at(0) ?? usual, ...several])];
}

export function fieldsFor({ fields }: { fields: readonly Field[] }, options: StrategyOptions): Field[] {
  return fieldNamesOf(options, fields[0].name).map(
    (wanted) => fields.find(({ name }) => name === wanted) ?? fields[0],
  );
}

/** What a strategy is shown: its own field, through which it can reach the others that it steers by. */
export function viewFor(
  campaign: { fields: readonly Field[] },
  options: StrategyOptions,
  viewOf: (field: Field) => FieldView,
): FieldView {
  const views = fieldsFor(campaign, options).map((field) => [field.name, viewOf(field)] as const);
  return { ...views[0][1], named: Object.fromEntries(views) };
}
