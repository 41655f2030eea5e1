import type { Lattice } from '#lib/core/geo/lattice';
import type { Random } from '#lib/core/numerics/random';
import { dynamicsOf } from './advection/dynamics.js';
import { drawWaves } from './draw-waves.js';
import type { Field } from './field.js';
import { gmrfCovariance } from './gmrf/gmrf-covariance.js';
import type { Surface } from './place.js';

/** A random field from the model's own prior, in space and time, on the likelihood's Gaussian scale. */
export function drawField(field: Field, lattice: Lattice, random: Random): Surface {
  if (field.model.kind === 'advection') return dynamicsOf(field, lattice).draw(random);
  const departure =
    field.model.kind === 'gmrf'
      ? gmrfCovariance(field, lattice).draw(random)
      : drawWaves(field.covariance, random);
  return (place) => field.prior(place) + departure(place);
}
