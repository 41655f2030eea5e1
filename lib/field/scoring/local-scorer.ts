import { distance, type Position } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import { cholesky } from '#lib/core/numerics/cholesky';
import type { Posterior, Spot } from '../belief.js';
import type { CriterionName, CriterionSettings, MAP_CRITERIA } from '../criteria.js';
import type { JointEstimate } from '../estimate.js';
import type { Field } from '../field.js';
import type { Site } from '../kriging/site.js';
import { eitherSign, expectedImprovement, probabilityOfImprovement } from './improvement.js';
import { jointGiven } from './joint.js';

export type LocalCriterion = CriterionSettings & {
  name: Exclude<CriterionName, (typeof MAP_CRITERIA)[number]>;
};

/** The mean and variance at a place, or of the slope along a step. */
type Gaussian = [mean: number, variance: number];

/** Designs share a covariance matrix until it has this many spots. */
const GROUP = 128;

/** Scores designs by the field at their own places. */
export class LocalScorer {
  private readonly bests: { level?: number; slope?: number } = {};

  constructor(
    private readonly field: Field,
    private readonly posterior: Posterior,
    private readonly sites: () => Site[],
  ) {}

  /** A design with no place, or for a gradient with no step, scores 0. */
  score(criterion: LocalCriterion, designs: readonly Spot[][], pending: readonly Spot[]): Float64Array {
    const value = this.valuation(criterion);
    return Float64Array.from(this.distributions(criterion, designs, pending), (parts) => {
      const values = parts.map(([mean, variance]) => value(mean, Math.sqrt(Math.max(0, variance))));
      if (values.length === 0) return 0;
      return values.reduce((a, b) => (criterion.along === 'sum' ? a + b : Math.max(a, b)));
    });
  }

  private valuation(criterion: LocalCriterion): (mean: number, sd: number) => number {
    const { name, beta = 4, varianceWeight = 15, meanWeight = 23 } = criterion;
    const level = (): number => criterion.best ?? (this.bests.level ??= this.bestLevel());
    const slope = (): number => criterion.best ?? (this.bests.slope ??= this.bestSlope());
    const valuations: Record<typeof name, (m: number, sd: number) => number> = {
      variance: (_, sd) => sd * sd,
      mean: (m) => m,
      ucb: (m, sd) => m + Math.sqrt(beta) * sd,
      hotspot: (m, sd) => varianceWeight * sd * sd + meanWeight * m,
      poi: (m, sd) => probabilityOfImprovement(m, sd, level()),
      ei: (m, sd) => expectedImprovement(m, sd, level()),
      gradient: (m) => Math.abs(m),
      'gradient-poi': (m, sd) => eitherSign(probabilityOfImprovement)(m, sd, slope()),
      'gradient-ei': (m, sd) => eitherSign(expectedImprovement)(m, sd, slope()),
    };
    return valuations[name];
  }

  private *distributions(
    { name, along }: LocalCriterion,
    designs: readonly Spot[][],
    pending: readonly Spot[],
  ): Generator<Gaussian[]> {
    const isSlope = name.startsWith('gradient');
    const isMarginal = !isSlope && along !== 'sum';
    const needsJoint = !isMarginal || pending.length > 0;
    for (const { spots, members } of grouped(
      designs,
      needsJoint ? Math.max(GROUP, pending.length) : Infinity,
    )) {
      if (!needsJoint) {
        const { mean, variance } = this.posterior.predict(spots);
        for (const rows of members) yield rows.map((row) => [mean[row], variance[row]]);
        continue;
      }
      const joint = jointGiven(this.field, this.posterior, spots, pending);
      for (const rows of members) {
        if (isMarginal) yield rows.map((row) => [joint.mean[row], entry(joint, row, row)]);
        else yield isSlope ? slopes(joint, spots, rows) : inTurn(joint, rows);
      }
    }
  }

  /** The largest posterior mean where sampled, or before any reading on the map. */
  private bestLevel(): number {
    const sites = this.sites();
    return (sites.length > 0 ? this.posterior.mean(sites) : this.posterior.map().mean).reduce((a, b) =>
      Math.max(a, b),
    );
  }

  /** The steepest slope of the posterior mean between a platform's consecutive sites. */
  private bestSlope(): number {
    const track = this.sites().sort((a, b) => a.platform.localeCompare(b.platform) || a.time - b.time);
    const mean = this.posterior.mean(track);
    return track.reduce((steepest, site, k) => {
      const run = k > 0 && track[k - 1].platform === site.platform ? separation(track[k - 1], site) : 0;
      return run > 0 ? Math.max(steepest, Math.abs(mean[k] - mean[k - 1]) / run) : steepest;
    }, 0);
  }
}

/** Runs of designs, with their distinct spots and each design as indices of those. */
function* grouped(
  designs: readonly Spot[][],
  limit: number,
): Generator<{ spots: Spot[]; members: number[][] }> {
  for (let next = 0; next < designs.length;) {
    const spots: Spot[] = [];
    const members: number[][] = [];
    const rows = new Map<Spot['key'], number>();
    const rowOf = (spot: Spot): number => {
      const row = rows.get(spot.key) ?? spots.push(spot) - 1;
      rows.set(spot.key, row);
      return row;
    };
    while (next < designs.length && spots.length < limit) members.push(designs[next++].map(rowOf));
    yield { spots, members };
  }
}

function entry({ mean, covariance }: JointEstimate, i: number, j: number): number {
  return covariance[i * mean.length + j];
}

function separation(a: Position, b: Position): number {
  return Math.hypot(distance(a, b), a.depth - b.depth);
}

/** The difference quotient along each step. Two places in one cell make no step. */
function slopes(joint: JointEstimate, spots: readonly Spot[], rows: readonly number[]): Gaussian[] {
  return rows.slice(1).flatMap((j, k): Gaussian[] => {
    const i = rows[k];
    const run = separation(spots[i], spots[j]);
    const variance = entry(joint, i, i) + entry(joint, j, j) - 2 * entry(joint, i, j);
    return run > 0 ? [[(joint.mean[j] - joint.mean[i]) / run, variance / run ** 2]] : [];
  });
}

/** Each place given readings at those before it, whose variance with noise is the square of a Cholesky pivot. */
function inTurn(joint: JointEstimate, rows: readonly number[]): Gaussian[] {
  return withScratch((scratch) => {
    const readings = scratch.blank(rows.length, rows.length);
    rows.forEach((i, p) => {
      rows.forEach((j, q) => readings.set(p, q, entry(joint, i, j)));
      readings.add(p, p, joint.noiseVariance[i]);
    });
    cholesky(readings);
    return rows.map((i, p) => [joint.mean[i], readings.get(p, p) ** 2 - joint.noiseVariance[i]]);
  });
}
