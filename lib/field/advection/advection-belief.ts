import type { Position } from '#lib/core/geo/point';
import type { Belief, Posterior, Spot } from '../belief.js';
import type { BeliefState } from '../belief-state.js';
import { emptyEstimate, type Estimate } from '../estimate.js';
import type { Reading } from '../field-model.js';
import { CellPasses } from '../kriging/cell-passes.js';
import { cellSpot, passSite } from '../kriging/grouping.js';
import type { Site } from '../kriging/site.js';
import { atTime, type Moment } from '../place.js';
import type { Biases } from '../sensor-bias.js';
import type { Dynamics } from './dynamics.js';
import { Filter } from './filter.js';
import type { FilterState, NodeSite } from './filter-state.js';

/** The latest steps whose readings are kept, for when the filter must run again. */
const KEPT_STEPS = 2000;

/** `advection`: a Kalman filter with a dense covariance. Off the map, the field is the prior and readings are not used. */
export class AdvectionBelief implements Belief {
  private readonly passes: CellPasses;
  private readonly sitesByStep = new Map<number, NodeSite[]>();
  private biases: Biases = new Map();
  private running: Filter | undefined;

  constructor(private readonly dynamics: Dynamics) {
    this.passes = new CellPasses(dynamics.settings.step);
  }

  add(readings: readonly Reading[]): Reading[] {
    return readings.filter((reading) => this.addOne(reading));
  }

  private addOne(reading: Reading): boolean {
    const cell = this.locate(reading);
    const { node } = cell;
    if (node === undefined) return false;
    const { platform } = reading;
    const { pass } = this.passes.add(node, reading);
    const step = this.dynamics.stepAt(reading.time);
    const isJoined = (site: NodeSite): boolean =>
      site.node === node && site.platform === platform && site.time >= pass.first && site.time <= pass.last;
    const others = this.sitesByStep.get(step)?.filter((site) => !isJoined(site)) ?? [];
    // The first reading can move the filter's start.
    this.running?.invalidate(this.sitesByStep.size === 0 ? -Infinity : step);
    this.sitesByStep.set(step, [...others, { ...passSite(this.dynamics.field, cell, platform, pass), node }]);
    if (this.sitesByStep.size > KEPT_STEPS) this.sitesByStep.delete(Math.min(...this.sitesByStep.keys()));
    return true;
  }

  locate(position: Position): Spot {
    return cellSpot(this.dynamics.field, this.dynamics.lattice, position);
  }

  sites(): Site[] {
    return [...this.sitesByStep.values()].flat();
  }

  correct(biases: Biases): void {
    this.biases = biases;
  }

  priorVariance(): Float64Array {
    const { covariance } = this.dynamics;
    return Float64Array.from({ length: covariance.rows }, (_, node) => covariance.get(node, node));
  }

  map(time: number): Estimate {
    return this.filter.at(this.dynamics.stepAt(time)).map(this.biases);
  }

  /** A moment in the past is estimated from the readings up to its own step. */
  predict(moments: readonly Moment[]): Estimate {
    return this.lookUp(moments, (step) => this.filter.at(step));
  }

  predictUnseen(moments: readonly Moment[]): Estimate {
    return this.lookUp(moments, (step) => this.filter.forecast(step));
  }

  posterior(time: number): Posterior {
    const map = this.map(time);
    const state = (): FilterState => this.filter.at(this.dynamics.stepAt(time));
    const predict = (positions: readonly Position[]): Estimate =>
      this.predict(positions.map((position) => atTime(position, time)));
    return {
      map: () => map,
      predict,
      mean: (positions) => predict(positions).mean,
      among: (spots, out) => {
        const { covariance } = state();
        const entry = (a: Spot, b: Spot): number => {
          if (a.node !== undefined && b.node !== undefined) return covariance.get(a.node, b.node);
          return a.key === b.key ? this.dynamics.field.covariance.sdAt(a) ** 2 : 0;
        };
        spots.forEach((b, j) => spots.forEach((a, i) => out.set(i, j, entry(a, b))));
      },
      toNodes(spots, out) {
        const { covariance } = state();
        spots.forEach(({ node }, j) =>
          node === undefined ? out.column(j).scale(0) : out.column(j).assign(covariance.column(node)),
        );
      },
    };
  }

  save(): BeliefState {
    return { level: 0, sites: this.sites(), passes: this.passes.save() };
  }

  restore({ sites, passes }: BeliefState): void {
    this.passes.restore(passes);
    for (const site of sites) {
      const step = this.dynamics.stepAt(site.time);
      this.sitesByStep.set(step, [
        ...(this.sitesByStep.get(step) ?? []),
        { ...site, node: this.locate(site).node ?? 0 },
      ]);
    }
  }

  release(): void {
    this.running?.release();
    this.running = undefined;
  }

  private get filter(): Filter {
    return (this.running ??= new Filter(this.dynamics, this.sitesByStep));
  }

  private lookUp(moments: readonly Moment[], stateAt: (step: number) => FilterState): Estimate {
    const { field } = this.dynamics;
    const { mean, variance } = emptyEstimate(moments.length);
    let known: { step: number; map: Estimate } | undefined;
    for (const k of [...moments.keys()].sort((a, b) => moments[a].time - moments[b].time)) {
      const { node } = this.locate(moments[k]);
      const step = this.dynamics.stepAt(moments[k].time);
      if (known?.step !== step) known = { step, map: stateAt(step).map(this.biases) };
      mean[k] = node === undefined ? field.prior(moments[k]) : known.map.mean[node];
      variance[k] = node === undefined ? field.covariance.sdAt(moments[k]) ** 2 : known.map.variance[node];
    }
    return { mean, variance };
  }
}
