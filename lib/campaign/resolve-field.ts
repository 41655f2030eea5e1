import { Covariance } from '#lib/field/covariance';
import type { Field, ModelChoice } from '#lib/field/field';
import { GAUSSIAN, type Likelihood, lognormal, poisson } from '#lib/field/likelihood';
import { MAX_MODEL_BYTES, modelBytes, spacingThatFits } from '#lib/field/model-size';
import { USUAL_UNITS } from '#lib/formats/quantities';
import type { Lattice } from '#lib/geo/lattice';
import { type Path, refuse } from '#lib/schema/problems';
import type { CampaignFiles } from './campaign-files.js';
import type { FieldSettings } from './field-schema.js';
import type { Area } from './resolve-area.js';
import { resolveSurface } from './resolve-surface.js';

/** The least mean count that a prior may give, unless `floor` says otherwise. */
const LEAST_RATE = 1e-3;

export function resolveField(name: string, settings: FieldSettings, area: Area, files: CampaignFiles): Field {
  const path = ['fields', name];
  const likelihood = resolveLikelihood(settings, path);
  const prior =
    settings.prior === 'estimate'
      ? undefined
      : resolveSurface(settings.prior, name, [...path, 'prior'], area, files);
  const field: Field = {
    name,
    unit: settings.unit ?? USUAL_UNITS.get(name),
    model: resolveModel(settings, path, area.chart.lattice),
    // Counts are factored several times over, once for each Newton step.
    maxPoints:
      settings.maxPoints ?? (settings.model === 'points' && likelihood.name !== 'poisson' ? 2000 : 600),
    likelihood,
    prior: prior ? (place) => likelihood.toField(prior(place)) : () => 0,
    isPriorTimed: false,
    isPriorEstimated: !prior,
    startTime: 0,
    covariance: new Covariance(settings.covariance),
    noise: settings.noise ?? 0,
    threshold: settings.threshold === undefined ? undefined : likelihood.toField(settings.threshold),
    acceptedDepths: {
      min: settings.accept?.depth.min ?? -Infinity,
      max: settings.accept?.depth.max ?? Infinity,
    },
  };
  checkSize(field, path, area.chart.lattice);
  return field;
}

function resolveLikelihood({ likelihood, floor, noise }: FieldSettings, path: Path): Likelihood {
  if (likelihood === 'poisson') {
    if (noise)
      refuse([...path, 'noise'], 'does not apply to counts, whose noise follows from their mean. Remove it.');
    return poisson(floor ?? LEAST_RATE);
  }
  if (noise === undefined)
    refuse([...path, 'noise'], 'is missing. Give the standard deviation of a reading.');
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

function resolveModel({ model, spde }: FieldSettings, path: Path, { shape }: Lattice): ModelChoice {
  if (model !== 'gmrf')
    return spde ? refuse([...path, 'spde'], 'applies only to model: gmrf.') : { kind: model };
  const { kind, depths } = shape;
  if (kind !== 'square')
    refuse([...path, 'model'], 'gmrf needs a square lattice. Remove area.lattice, or use grid.');
  if (
    depths.some((depth, k) => k > 1 && Math.abs((depth - depths[k - 1]) / (depths[1] - depths[0]) - 1) > 0.01)
  )
    refuse([...path, 'model'], 'gmrf needs evenly spaced layers. Change area.depths, or use grid.');
  return { kind: 'gmrf', spde };
}

function checkSize(field: Field, path: Path, lattice: Lattice): void {
  const bytes = modelBytes(field, lattice);
  if (bytes <= MAX_MODEL_BYTES) return;
  refuse(
    path,
    `${field.model.kind} on ${lattice.nodes.length} nodes needs ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MAX_MODEL_BYTES / 1e9} GB. Use an area.spacing of ${spacingThatFits(field, lattice)} m or more.`,
  );
}
