import type { Field } from '#lib/field/field';
import type { Kernel } from '#lib/field/kernel';
import { GAUSSIAN, type Likelihood, lognormal, poisson } from '#lib/field/likelihood';
import { MAX_MODEL_BYTES, modelBytes, spacingThatFits } from '#lib/field/model-size';
import { usualUnit } from '#lib/data/formats/units';
import type { Lattice } from '#lib/core/geo/lattice';
import { type Path, refuse } from '#lib/core/schema/problems';
import type { CampaignFiles } from './campaign-files.js';
import { type FieldSettings, termsOf, thresholdIn } from './field-schema.js';
import type { Area } from './resolve-area.js';
import { castsOf, mapOfCasts } from './resolve-casts.js';
import { resolveCovariance } from './resolve-covariance.js';
import { resolveModel } from './resolve-model.js';
import { resolvePrior } from './resolve-prior.js';

/** The least mean count that a prior may give, unless `floor` says otherwise. */
const LEAST_RATE = 1e-3;

export function resolveField(
  name: string,
  given: FieldSettings,
  area: Area,
  files: CampaignFiles,
  addedKernels: ReadonlyMap<string, Kernel>,
  weights?: Float64Array,
): Field {
  const precision = given.spde?.logNoisePrecision;
  const settings = {
    ...given,
    noise: given.noise ?? (precision === undefined ? undefined : Math.exp(-precision / 2)),
  };
  const source = { name, settings, path: ['fields', name], area, files };
  const likelihood = resolveLikelihood(settings, source.path);
  const model = resolveModel(source);
  const acceptedDepths = {
    min: settings.accept?.depth.min ?? -Infinity,
    max: settings.accept?.depth.max ?? Infinity,
  };
  const known = castsOf(source);
  const blind = (): Field => {
    const kriging = given.model === 'points' ? 'points' : 'grid';
    const unknown = {
      prior: 'estimate',
      calibration: undefined,
      threshold: undefined,
      model: kriging,
    } as const;
    return resolveField(name, { ...given, ...unknown }, area, files, addedKernels);
  };
  const { value, quantile } = thresholdIn(settings);
  const rest: Omit<Field, 'covariance'> = {
    name,
    unit: settings.unit ?? usualUnit(name),
    model,
    // Counts are factored several times over, once for each Newton step.
    maxPoints: settings.maxPoints ?? (model.kind === 'points' && likelihood.name !== 'poisson' ? 2000 : 600),
    likelihood,
    ...resolvePrior(source, likelihood, acceptedDepths, known && mapOfCasts(blind(), source, known)),
    known,
    startTime:
      model.kind === 'advection'
        ? (model.start ?? model.currents.times.at(0) ?? 0)
        : (known ?? []).reduce((latest, { time }) => Math.max(latest, time), 0),
    noise: settings.noise ?? 0,
    threshold: value === undefined ? undefined : likelihood.toField(value),
    quantile,
    weights,
    reference: settings.reference,
    acceptedDepths,
  };
  const field = resolveCovariance(source, rest, addedKernels);
  checkSize(field, source.path, area.chart.lattice);
  return field;
}

function resolveLikelihood(settings: FieldSettings, path: Path): Likelihood {
  const { likelihood, floor, noise } = settings;
  if (likelihood === 'poisson') {
    if (noise)
      refuse([...path, 'noise'], 'does not apply to counts, whose noise follows from their mean. Remove it.');
    return poisson(floor ?? LEAST_RATE);
  }
  if (noise === undefined && termsOf(settings).length > 0)
    refuse(
      [...path, 'noise'],
      'is missing. Give the standard deviation of a reading, or use covariance: auto.',
    );
  if (likelihood === 'gaussian')
    return floor ? refuse([...path, 'floor'], 'applies only to lognormal and poisson. Remove it.') : GAUSSIAN;
  return lognormal(
    floor ??
      refuse(
        path,
        'lognormal needs a floor, to stand for readings of zero or less. Add one, such as the detection limit.',
      ),
  );
}

function checkSize(field: Field, path: Path, lattice: Lattice): void {
  const bytes = modelBytes(field, lattice);
  if (bytes <= MAX_MODEL_BYTES) return;
  refuse(
    path,
    `${field.model.kind} on ${lattice.nodes.length} nodes needs ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MAX_MODEL_BYTES / 1e9} GB. Use an area.spacing of ${spacingThatFits(field, lattice)} m or more.`,
  );
}
