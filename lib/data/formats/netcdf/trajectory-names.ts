import { type Dataset, textOf } from './dataset.js';

/** Whose each row is, where CF's ragged arrays or a single trajectory's id say so. Rows are asked for in order. */
export function platformsByRow({ variables, texts }: Dataset): (row: number) => string | undefined {
  const names = texts?.find((variable) => textOf(variable, 'cf_role') === 'trajectory_id')?.read() ?? [];
  const [counts, indices] = ['sample_dimension', 'instance_dimension'].map((role) => {
    const variable = variables.find((candidate) => textOf(candidate, role) && candidate.shape.length === 1);
    return variable?.read([[0, variable.shape[0]]]);
  });
  if (indices) return (row) => names[indices[row]];
  if (!counts) return () => (names.length === 1 ? names[0] : undefined);
  let [current, end] = [0, counts[0]];
  return (row) => {
    while (row >= end) end += counts[++current];
    return names[current];
  };
}
