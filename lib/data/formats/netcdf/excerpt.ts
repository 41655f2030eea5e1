import type { Dataset, Range, Variable } from './dataset.js';
import { cornersOf, firstNodeOf } from './mesh.js';
import { writeClassic } from './write-classic.js';

/**
 * Notes what is read from a dataset, and can then write just that. So a campaign keeps the slab over its area,
 * and not the gigabytes of model output around it.
 */
export function withExcerpt(dataset: Dataset): { variables: Variable[]; excerpt: () => Uint8Array } {
  const used = new Set<Variable>();
  const spans = new Map<string, { start: number; end: number }>();
  // The faces of a staggered grid must start where its centres do.
  const familyOf = (dimension: string): string => dimension.replace(/^(xi|eta)_.*/, '$1');

  const watch = (variable: Variable): Variable => ({
    ...variable,
    read(ranges) {
      used.add(variable);
      for (const [k, [start, count]] of ranges.entries()) {
        if (count === variable.shape[k] || /time/i.test(variable.dimensions[k])) continue;
        const family = familyOf(variable.dimensions[k]);
        const span = spans.get(family) ?? { start, end: 0 };
        spans.set(family, { start: Math.min(span.start, start), end: Math.max(span.end, start + count) });
      }
      return variable.read(ranges);
    },
  });
  const cut = (variable: Variable): Variable => {
    const ranges = variable.dimensions.map((dimension, k): Range => {
      const { start = 0, end = Infinity } = spans.get(familyOf(dimension)) ?? {};
      return [start, Math.min(end, variable.shape[k]) - start];
    });
    const starts = new Map([...spans].map(([name, { start }]) => [name, start]));
    return {
      ...renumbered(dataset, variable, starts),
      shape: ranges.map(([, count]) => count),
      read: () => variable.read(ranges),
    };
  };
  return {
    variables: dataset.variables.map(watch),
    excerpt() {
      const kept = dataset.variables.filter((variable) => used.has(variable) || variable.shape.length < 2);
      return writeClassic({
        ...dataset,
        variables: kept.map(cut).filter(({ shape }) => shape.every((size) => size > 0)),
      });
    },
  };
}

/** A mesh's cells name their nodes by number, and the first of those may have been cut off. */
export function renumbered(
  dataset: Dataset,
  variable: Variable,
  starts: ReadonlyMap<string, number>,
): Variable {
  const start =
    variable === cornersOf(dataset) ? [...starts].find(([name]) => /node/i.test(name))?.[1] : undefined;
  if (start === undefined) return variable;
  const first = { values: [firstNodeOf(variable) + start], isFloat: false };
  return { ...variable, attributes: new Map([...variable.attributes, ['start_index', first]]) };
}
