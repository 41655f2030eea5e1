import type { Advection, Currents } from '#lib/field/advection/advection';
import type { ModelChoice } from '#lib/field/field';
import { refuse } from '#lib/core/schema/problems';
import type { FieldSettings } from './field-schema.js';
import { variesWith } from './resolve-covariance.js';
import type { FieldSource } from './resolve-prior.js';
import { resolveCurrents } from './resolve-series.js';

type AdvectionSettings = NonNullable<FieldSettings['advection']>;

/** Diffusion alone may need this many sub-steps in a step. */
const MAX_SUB_STEPS = 10_000;

export function resolveModel(source: FieldSource): ModelChoice {
  const { settings, path, area } = source;
  const { model, spde, advection } = settings;
  if (spde && model !== 'gmrf') refuse([...path, 'spde'], 'applies only to model: gmrf.');
  if (advection && model !== 'advection') refuse([...path, 'advection'], 'applies only to model: advection.');
  if (model === 'advection')
    return resolveAdvection(
      source,
      advection ?? refuse(path, 'needs currents. Add advection: { currents: { file: NAME.nc } }.'),
    );
  if (model !== 'gmrf') return { kind: model };
  const { kind, depths } = area.chart.lattice.shape;
  if (kind !== 'square')
    refuse([...path, 'model'], 'gmrf needs a square lattice. Remove area.lattice, or use grid.');
  if (
    depths.some((depth, k) => k > 1 && Math.abs((depth - depths[k - 1]) / (depths[1] - depths[0]) - 1) > 0.01)
  )
    refuse([...path, 'model'], 'gmrf needs evenly spaced layers. Change area.depths, or use grid.');
  return { kind: 'gmrf', spde };
}

function resolveAdvection(source: FieldSource, given: AdvectionSettings): Advection {
  const { settings, path, area } = source;
  const { diffusion, damping, processNoise, step, inflow, start } = given;
  if (settings.likelihood === 'poisson')
    refuse([...path, 'likelihood'], 'advection cannot take counts. Use lognormal, or another model.');
  if (settings.prior === 'estimate')
    refuse(
      [...path, 'prior'],
      'advection needs a known prior, for the water that flows in. Give a number or a file.',
    );
  if (processNoise === undefined && !variesWith('time', source.name, settings))
    refuse(
      [...path, 'advection'],
      'needs to know how fast the field changes. Add covariance.range.time, or processNoise here.',
    );
  const most = (MAX_SUB_STEPS * area.chart.lattice.shape.spacing ** 2) / (4 * step);
  if (diffusion > most)
    refuse(
      [...path, 'advection', 'diffusion'],
      `is too strong for this spacing and step. Use at most ${most.toPrecision(2)}, or shorten the step.`,
    );
  const currents = toCurrents(source, given.currents);
  return {
    kind: 'advection',
    currents,
    diffusion,
    damping,
    processNoise,
    step,
    inflow,
    start: start === undefined ? undefined : Date.parse(start) / 1000,
  };
}

function toCurrents({ path, area, files }: FieldSource, given: AdvectionSettings['currents']): Currents {
  if (!('file' in given)) return { times: [], steps: [() => given], isLand: () => false };
  const { east, north } = resolveCurrents(given, [...path, 'advection', 'currents'], area, files);
  const [us, vs] = [east, north].map(({ chosen, steps }) => (chosen ? [chosen] : steps));
  return {
    times: east.chosen ? [] : east.times,
    steps: us.map((u, step) => (position) => ({ east: u(position), north: vs[step](position) })),
    isLand: east.isLand,
  };
}
