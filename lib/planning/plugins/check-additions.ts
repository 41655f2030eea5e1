import { z } from 'zod';
import { InputError } from '#lib/core/input-error';
import { describeProblem, DocumentError, parseDocument, refuse } from '#lib/core/schema/problems';
import { CRITERION_NAMES } from '#lib/field/criteria';
import { KERNEL_NAMES } from '#lib/field/kernel';
import { TabulatedKernel } from '#lib/field/tabulated-kernel';
import { STRATEGY_NAMES } from '../strategies/registry.js';
import {
  type AddedCovariance,
  addedCovariance,
  type AddedKernel,
  addedKernel,
  type AddedRoutine,
  addedRoutine,
  type Additions,
} from './additions.js';
import { valuesOf } from './option-schemas.js';

const described = z
  .array(z.looseObject({ kind: z.enum(['strategy', 'criterion', 'kernel', 'covariance']) }))
  .max(100);

/** What a plug-in says that it adds, if that is sound and its names are free. `plugin` is its file's name. */
export function checkAdditions(plugin: string, description: unknown, earlier: Additions): Additions {
  const parts = parseDocument(described, description);
  if (parts.length === 0)
    throw new InputError('it adds nothing. Export what defineStrategy returns, or in Python use @strategy.');
  const gather = <Part extends { name: string; plugin: string }>(
    wanted: string,
    builtIn: readonly string[],
    others: readonly Part[],
    check: (given: unknown) => Part,
  ): Part[] => {
    const owners = new Map([
      ...builtIn.map((name) => [name, 'Halocline'] as const),
      ...others.map((other) => [other.name, other.plugin] as const),
    ]);
    return parts.flatMap(({ kind, ...given }) => {
      if (kind !== wanted) return [];
      try {
        const part = check({ ...given, plugin });
        const owner = owners.get(part.name);
        if (owner) refuse([], `${owner} has a ${kind} of that name already. Choose another.`);
        owners.set(part.name, plugin);
        return [part];
      } catch (error) {
        if (!(error instanceof DocumentError)) throw error;
        const label = typeof given.name === 'string' ? `the ${kind} ${given.name}` : `a ${kind}`;
        throw new InputError(`${label}: ${describeProblem(error.problems[0])}`);
      }
    });
  };
  const kernels = gather('kernel', KERNEL_NAMES, earlier.kernels, checkKernel);
  return {
    strategies: gather('strategy', STRATEGY_NAMES, earlier.strategies, checkRoutine),
    criteria: gather('criterion', CRITERION_NAMES, earlier.criteria, checkRoutine),
    kernels,
    covariances: gather('covariance', ['auto'], earlier.covariances, (given) =>
      checkCovariance(given, [...earlier.kernels, ...kernels]),
    ),
  };
}

function checkRoutine(given: unknown): AddedRoutine {
  const routine = parseDocument(addedRoutine, given);
  for (const [key, spec] of Object.entries(routine.options)) {
    if (
      spec.type !== 'criterion' &&
      spec.default !== undefined &&
      !valuesOf(spec).safeParse(spec.default).success
    )
      refuse(['options', key, 'default'], 'is not a value that the option takes.');
  }
  return routine;
}

function checkKernel(given: unknown): AddedKernel {
  const added = parseDocument(addedKernel, given);
  const kernel = new TabulatedKernel(added.table);
  if (added.table[1] < 0.9 || added.table.some((value) => Math.abs(value) > 1 + 1e-6))
    refuse([], 'its correlation must start at 1, and stay between -1 and 1.');
  if (!kernel.isPositiveDefiniteIn(1))
    refuse([], 'it is not positive definite, so no field has it as a correlation.');
  return { ...added, isForTimeOnly: !kernel.isPositiveDefiniteIn(3) };
}

function checkCovariance(given: unknown, kernels: readonly AddedKernel[]): AddedCovariance {
  const added = parseDocument(addedCovariance, given);
  for (const key of ['kernel', 'timeKernel'] as const) {
    const usable = kernels.filter(({ isForTimeOnly }) => key === 'timeKernel' || !isForTimeOnly);
    const names = [...KERNEL_NAMES, ...usable.map(({ name }) => name)];
    const k = added.sum.findIndex((term) => !names.includes(term[key]));
    if (k >= 0) refuse(['sum', k, key], `must be one of: ${names.join(', ')}.`);
  }
  return added;
}
