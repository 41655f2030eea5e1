import type { Lattice } from '#lib/geo/lattice';
import type { Belief } from './belief.js';
import type { Field } from './field.js';
import type { FieldModel } from './field-model.js';
import { gmrfCovariance } from './gmrf/gmrf-covariance.js';
import { GridBelief } from './kriging/grid-belief.js';
import { kernelCovariance } from './kriging/kernel-covariance.js';
import { PointsBelief } from './kriging/points-belief.js';
import { Model } from './model.js';

/** A model with no readings yet. Those of one field share its prior, so further ones are cheap. */
export function createModel(field: Field, lattice: Lattice): FieldModel {
  return new Model(field, lattice, createBelief(field, lattice));
}

function createBelief(field: Field, lattice: Lattice): Belief {
  switch (field.model.kind) {
    case 'grid':
      return new GridBelief(field, lattice, kernelCovariance(field, lattice));
    case 'gmrf':
      return new GridBelief(field, lattice, gmrfCovariance(field, lattice));
    case 'points':
      return new PointsBelief(field, lattice, kernelCovariance(field, lattice));
  }
}
