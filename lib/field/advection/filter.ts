import { memorySteps } from './advection.js';
import type { Dynamics } from './dynamics.js';
import { FilterState, type NodeSite } from './filter-state.js';

/** A reading this many seconds late is run in from a kept state. A later one runs the filter again from its start. */
const LATENESS = 3600;

/** Runs the Kalman filter to any step, from the nearest state that late readings have not spoilt. */
export class Filter {
  /** Forecasts, before the readings of their own step: one well behind the latest reading, and one at it. */
  private readonly settled: FilterState;
  private readonly recent: FilterState;
  /** With the readings of its step. */
  private readonly head: FilterState;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly sitesByStep: ReadonlyMap<number, NodeSite[]>,
  ) {
    [this.settled, this.recent, this.head] = [0, 1, 2].map(() => new FilterState(dynamics));
  }

  /** To be called when the sites of a step change. */
  invalidate(step: number): void {
    for (const state of [this.settled, this.recent]) if (state.step > step) state.step = NaN;
    if (this.head.step >= step) this.head.step = NaN;
  }

  /** Given the readings of earlier steps. */
  forecast(step: number): FilterState {
    const { settled, recent } = this;
    if (recent.step === step) return recent;
    const lagging = Math.max(this.origin(step), step - Math.ceil(LATENESS / this.dynamics.settings.step));
    this.run(settled, settled.step <= step && settled.step > lagging ? settled.step : lagging);
    if (!(recent.step <= step && recent.step >= settled.step)) recent.assign(settled);
    return this.run(recent, step);
  }

  /** Given the readings of this step too. */
  at(step: number): FilterState {
    const { head } = this;
    const last = Math.max(this.origin(step), ...[...this.sitesByStep.keys()].filter((read) => read <= step));
    if (!(head.step >= last && head.step <= step)) {
      head.assign(this.forecast(last));
      head.observe(this.sitesByStep.get(last) ?? []);
    }
    while (head.step < step) head.advance();
    return head;
  }

  release(): void {
    for (const state of [this.settled, this.recent, this.head]) state.release();
  }

  /** The first step of the unbroken run that leads to this one, where the state is the prior. */
  private origin(step: number): number {
    const { settings, field } = this.dynamics;
    const start = settings.start ?? (this.sitesByStep.size === 0 ? field.startTime : Infinity);
    const known = [...this.sitesByStep.keys(), this.dynamics.stepAt(start)].sort((a, b) => b - a);
    return known.reduce(
      (first, earlier) => (earlier < first && first - earlier <= memorySteps(settings) ? earlier : first),
      step,
    );
  }

  private run(state: FilterState, step: number): FilterState {
    const origin = this.origin(step);
    if (!(state.step > origin && state.step <= step)) state.reset(origin);
    while (state.step < step) {
      state.observe(this.sitesByStep.get(state.step) ?? []);
      state.advance();
    }
    return state;
  }
}
