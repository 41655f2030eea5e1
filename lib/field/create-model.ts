import type { Lattice } from '#lib/core/geo/lattice';
import { AdvectionBelief } from './advection/advection-belief.js';
import { dynamicsOf } from './advection/dynamics.js';
import type { Belief } from './belief.js';
import type { Field } from './field.js';
import type { FieldModel, ModelState } from './field-model.js';
import { gmrfCovariance } from './gmrf/gmrf-covariance.js';
import { GridBelief } from './kriging/grid-belief.js';
import { kernelCovariance } from './kriging/kernel-covariance.js';
import { PointsBelief } from './kriging/points-belief.js';
import { Model } from './model.js';

export interface ModelOptions {
  /** Whether to estimate each platform's sensor bias, and correct for it. */
  isFused?: boolean;
  /** From a model of the same field and lattice. */
  saved?: ModelState;
}

/** Models of one field share its prior, so further ones are cheap. */
export function createModel(
  field: Field,
  lattice: Lattice,
  { isFused = false, saved }: ModelOptions = {},
): FieldModel {
  return new Model(field, lattice, (tuned) => createBelief(tuned, lattice), isFused, saved);
}

/** Frees what the models of a field share, when they have gone on to other parameters. */
export function releasePrior(field: Field, lattice: Lattice): void {
  if (field.model.kind === 'advection') dynamicsOf(field, lattice).release();
  else if (field.model.kind !== 'gmrf') kernelCovariance(field, lattice).release();
}

function createBelief(field: Field, lattice: Lattice): Belief {
  switch (field.model.kind) {
    case 'grid':
      return new GridBelief(field, lattice, kernelCovariance(field, lattice));
    case 'gmrf':
      return new GridBelief(field, lattice, gmrfCovariance(field, lattice));
    case 'advection':
      return new AdvectionBelief(dynamicsOf(field, lattice));
    case 'points':
      return new PointsBelief(field, lattice, kernelCovariance(field, lattice));
  }
}
