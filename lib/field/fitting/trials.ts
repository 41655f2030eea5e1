import type { Lattice } from '#lib/core/geo/lattice';
import type { Field } from '../field.js';
import { gmrfCovariance } from '../gmrf/gmrf-covariance.js';
import { condition, laplaceCorrection, toEvidence } from '../kriging/condition.js';
import { KernelCovariance } from '../kriging/kernel-covariance.js';
import { Kriging } from '../kriging/kriging.js';
import type { Site } from '../kriging/site.js';
import { type Skill, skillOf } from '../skill.js';
import { crossValidate } from './cross-validate.js';
import { type FieldParameters, parametersOf } from './parameters.js';

/** Parameters, with their blocked cross-validation and their log likelihood per site. */
export interface Assessment {
  parameters: FieldParameters;
  skill: Skill;
  logLikelihood: number;
}

/** Tries fields on one set of sites. */
export class Trials {
  constructor(
    private readonly lattice: Lattice,
    private readonly sites: readonly Site[],
  ) {}

  logLikelihood(field: Field): number {
    return this.krige(field, (kriging) => {
      condition(kriging, field, this.sites);
      return kriging.logLikelihood() + laplaceCorrection(kriging, field);
    });
  }

  /** Counts are taken as Gaussian about their own logarithm, so that every trial predicts the same numbers. */
  skill(field: Field): Skill {
    return this.krige(field, (kriging) => {
      kriging.update(this.sites.map((site) => toEvidence(field, site)));
      return skillOf(crossValidate(kriging));
    });
  }

  constant(field: Field): number {
    return this.krige(field, (kriging) => {
      condition(kriging, field, this.sites);
      return kriging.constant?.mean ?? 0;
    });
  }

  assess(field: Field): Assessment {
    return {
      parameters: parametersOf(field),
      skill: this.skill(field),
      logLikelihood: this.logLikelihood(field) / this.sites.length,
    };
  }

  private krige<T>(field: Field, use: (kriging: Kriging) => T): T {
    const prior =
      field.model.kind === 'gmrf'
        ? gmrfCovariance(field, this.lattice)
        : new KernelCovariance(field.covariance);
    const kriging = new Kriging(field, prior, this.sites.length);
    try {
      return use(kriging);
    } finally {
      kriging.release();
    }
  }
}
