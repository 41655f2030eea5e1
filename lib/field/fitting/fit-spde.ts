import type { Lattice } from '#lib/core/geo/lattice';
import { InputError } from '#lib/core/input-error';
import { NotPositiveDefinite } from '#lib/core/numerics/cholesky';
import type { Job } from '#lib/core/numerics/job';
import { minimise } from '#lib/core/numerics/minimise';
import { clamp } from '#lib/core/numerics/scalar';
import type { Field } from '../field.js';
import { Box } from '../gmrf/box.js';
import { cellVolume } from '../gmrf/spde-operator.js';
import { SPDE_FIELDS, type SpdeWeights, SPLINES } from '../gmrf/spline-fields.js';
import { couplings, StationaryCovariance } from '../gmrf/stationary-covariance.js';
import type { Surface } from '../place.js';
import { spdeLogLikelihood, type SpdeParameters } from './spde-likelihood.js';

const FEWEST_STEPS = 10;
/** The sd of a weak prior on each scaled parameter, about its start. */
const PRIOR_SD = 5;
/** In log likelihood per value. */
const TOLERANCE = 1e-5;

export interface SpdeFit {
  weights: SpdeWeights;
  noise: number;
  /** The correlation from one time step to the next. */
  persistence: number;
  /** Per value. */
  logLikelihood: { before: number; after: number };
}

/** Berild's 190 parameters, by maximum likelihood on the AR(1) innovations of an ocean model's time steps. */
export function* fitSpde(
  field: Field,
  lattice: Lattice,
  steps: readonly Surface[],
  iterations: number,
): Job<SpdeFit> {
  if (steps.length < FEWEST_STEPS)
    throw new InputError(
      `The fit needs at least ${FEWEST_STEPS} time steps of ${field.name}, and the file has ${steps.length}. Give a longer run.`,
    );
  const box = new Box(lattice);
  const cells = Array.from({ length: box.size }, (_, cell) => box.positionOf(cell));
  const { samples, persistence, variance } = innovations(
    steps.map((step) => Float64Array.from(cells, (cell) => field.likelihood.toField(step(cell)))),
  );
  if (!(variance > 0))
    throw new InputError(`${field.name} is the same at every time step, so there is no variation to fit.`);

  const { weights, scales } = stationaryStart(field, box, variance);
  const origin = (field.model.kind === 'gmrf' ? field.model.spde : undefined) ?? weights;
  const parametersAt = (x: readonly number[]): SpdeParameters => ({
    weights: byField((name, f) => origin[name].map((weight, k) => weight + scales[f] * x[f * SPLINES + k])),
    logNoisePrecision: Math.log(100 / variance) + x[x.length - 1],
  });
  const logLikelihood = (x: number[], gradient?: number[]): number => {
    try {
      return spdeLogLikelihood(box, parametersAt(x), samples, gradient);
    } catch (error) {
      if (error instanceof NotPositiveDefinite && x !== start) return -Infinity;
      throw error;
    }
  };
  const objective = {
    value: (x: number[]) => -logLikelihood(x) + (Math.hypot(...x) / PRIOR_SD) ** 2 / 2,
    gradient(x: number[]) {
      const slopes: number[] = [];
      logLikelihood(x, slopes);
      return slopes.map(
        (slope, k) => -slope * (scales.at(Math.floor(k / SPLINES)) ?? 1) + x[k] / PRIOR_SD ** 2,
      );
    },
  };
  const start = new Array<number>(SPDE_FIELDS.length * SPLINES + 1).fill(0);
  const values = box.size * samples.length;
  const best = yield* minimise(objective, start, { steps: iterations, tolerance: TOLERANCE * values });
  const fitted = parametersAt(best);
  return {
    weights: byField((name) => fitted.weights[name].map((weight) => Number(weight.toPrecision(6)))),
    noise: Math.exp(-fitted.logNoisePrecision / 2),
    persistence,
    logLikelihood: { before: logLikelihood(start) / values, after: logLikelihood(best) / values },
  };
}

function byField(weights: (name: keyof SpdeWeights, index: number) => number[]): SpdeWeights {
  return Object.fromEntries(SPDE_FIELDS.map((name, index) => [name, weights(name, index)])) as SpdeWeights;
}

/** (aₜ − ρaₜ₋₁)/√(1 − ρ²) for the departures a from the mean over time. They have the covariance of a itself. */
function innovations(steps: readonly Float64Array[]): {
  samples: Float64Array[];
  persistence: number;
  variance: number;
} {
  const mean = steps[0].map((_, cell) => steps.reduce((sum, step) => sum + step[cell], 0) / steps.length);
  const departures = steps.map((step) => step.map((value, cell) => value - mean[cell]));
  const inner = (a: Float64Array, b: Float64Array): number =>
    a.reduce((sum, value, cell) => sum + value * b[cell], 0);
  const lagged = (lag: number): number =>
    departures.slice(1).reduce((sum, _, t) => sum + inner(departures[t], departures[t + lag]), 0);
  const persistence = clamp(lagged(1) / lagged(0), 0.01, 0.99);
  const samples = departures
    .slice(1)
    .map((step, t) =>
      step.map(
        (value, cell) => (value - persistence * departures[t][cell]) / Math.sqrt(1 - persistence ** 2),
      ),
    );
  return {
    samples,
    persistence,
    variance: samples.reduce((sum, sample) => sum + inner(sample, sample), 0) / samples.length / mean.length,
  };
}

/** Level weights with the field's ranges and the data's variance, and for each field the size of a large change. */
function stationaryStart(
  field: Field,
  box: Box,
  variance: number,
): { weights: SpdeWeights; scales: number[] } {
  const coupling = couplings(box, field.covariance);
  const unit = new StationaryCovariance(box, coupling).variance;
  // The variance of the solution goes as 1/(Vκ⁴).
  const kappa2 = Math.sqrt(unit.reduce((a, b) => a + b) / box.size / cellVolume(box) / variance);
  const [hx, hy, hz] = coupling.map((value, axis) => kappa2 * value * box.steps[axis] ** 2);
  const gamma = Math.min(hz, hx / 2);
  const levels = [Math.log(kappa2), Math.log(gamma), Math.sqrt(hx - gamma), 0, 0, Math.sqrt(hy - gamma), 0];
  const [across, down] = [Math.sqrt(hx) / 2, Math.sqrt(gamma) / 2];
  return {
    weights: byField((_, index) => new Array<number>(SPLINES).fill(levels[index])),
    scales: [1, 1, across, across, down, across, down],
  };
}
