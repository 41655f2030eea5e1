import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Random } from '#lib/core/numerics/random';
import { atTime, type Moment } from '#lib/field/place';
import { pathCost } from '#lib/planning/budget';
import { type Companion, surroundings } from '#lib/planning/companions';
import { after, type Going, type Outset, planAhead } from '#lib/planning/plan-ahead';
import { createStrategy, type StrategyOptions } from '#lib/planning/strategies/registry';
import type { Mission, Strategy } from '#lib/planning/strategy';
import { AWASH, type Vehicle } from '#lib/planning/vehicle';
import { type Move, movesAlong } from './moves.js';
import { type Routine, routineOf } from './routine.js';
import type { Sample } from './sampled-field.js';
import { Sampler } from './sampler.js';

export type StudyVehicle = Vehicle & Partial<Pick<CampaignVehicle, 'links' | 'limits' | 'sensors'>>;

export interface FlightRules {
  options: StrategyOptions;
  chance: Random;
  startTime: number;
  sampleEvery: number | undefined;
  surfaceTime: number | undefined;
  /** Gives readings to the models. */
  report: (samples: readonly Sample[]) => void;
}

const WAIT = { seconds: 30, times: 40 };

/** One vehicle's part in a study. */
export class Flight {
  at: Moment;
  isFinished = false;
  private readonly strategy: Strategy;
  private readonly routine: Routine;
  private readonly sampler: Sampler;
  private outset: Outset;
  /** What is left of its plan, and the flying of it. */
  private path: Position[] = [];
  private moves: Iterator<Move, undefined> | undefined;
  private plan = { isReadAtEndOnly: false, endsAtSurface: false };
  /** Readings that have been taken and have yet to arrive. */
  private held: Sample[] = [];
  private divedAt: number;
  private waits = 0;

  constructor(
    private readonly mission: Mission & { vehicle: StudyVehicle },
    private readonly rules: FlightRules,
  ) {
    const { vehicle, chart } = mission;
    const position = { ...vehicle.start, depth: 0 };
    this.at = atTime(position, rules.startTime);
    this.divedAt = rules.startTime;
    this.strategy = createStrategy(rules.options, mission);
    this.routine = routineOf(mission, rules.surfaceTime);
    this.sampler = new Sampler(chart.lattice, this.at, vehicle.hull.isIdeal, rules.sampleEvery);
    this.outset = {
      ...{ position, previous: undefined, travelled: 0, progress: 0, tour: [] },
      ...{ pending: [], otherTours: [], traffic: [], random: rules.chance, elapsed: () => 0 },
    };
  }

  get name(): string {
    return this.mission.vehicle.name;
  }

  get needsPlan(): boolean {
    return !this.moves;
  }

  async decide(fleet: readonly Flight[]): Promise<void> {
    const { mission, rules, routine } = this;
    const around = surroundings(
      mission,
      fleet.filter((other) => other !== this).map((other) => other.asCompanion()),
      [],
    );
    const outset = {
      ...this.outset,
      ...around,
      travelled: Math.max(this.outset.travelled, this.budgetLostToTime()),
      pending: [...around.pending, ...this.held.map(({ at }) => at)],
    };
    const horizon = routine.horizon(this.at.time - this.divedAt);
    const plan = await planAhead(mission, this.strategy, outset, horizon);
    this.deliver();
    if (plan.outcome === 'go') this.setOut(outset, plan, (horizon.ending ?? 'surface') === 'surface');
    else if (plan.outcome === 'blocked' && outset.traffic.length === 0)
      throw new InputError(`${rules.options.name} cannot steer ${this.name}. ${plan.reason}`);
    else if (plan.outcome === 'finished' || ++this.waits > WAIT.times) this.finish();
    else this.wait(WAIT.seconds);
  }

  /** Moves a small part of a cell, with a reading if one is due, and returns how far that was. */
  advance(): number {
    const move = this.moves?.next().value;
    if (!move) return (this.arrive(), 0);
    const { motion, metres, seconds, reached } = move;
    const isLastLeg = this.path.length === 1;
    if (reached) this.path.shift();
    this.at = atTime(motion, this.at.time + seconds);
    this.outset.motion = motion;

    const sample = this.sampler.moveTo(this.at);
    if (!this.plan.isReadAtEndOnly) this.take(sample);
    else if (reached && isLastLeg) this.take({ at: atTime(reached, this.at.time), isOfCell: true });
    const { plansAhead, reportsAtSurface } = this.routine;
    if (!(plansAhead && isLastLeg) && !(reportsAtSurface && motion.depth > AWASH)) this.deliver();
    if (this.path.length === 0) this.arrive();
    return metres;
  }

  private setOut(outset: Outset, plan: Going, endsAtSurface: boolean): void {
    const { mission } = this;
    const { vehicle } = mission;
    const { legs, wayUp } = plan.course;
    const fits = (path: readonly Position[]): boolean =>
      outset.travelled + pathCost(vehicle, outset.position, path) <= vehicle.budget + 1e-6;
    // With no budget left for the way up, it floats up.
    const climb = endsAtSurface && fits([...legs, ...wayUp]) ? wayUp : [];
    this.path = [...legs, ...climb];
    this.moves = movesAlong(mission, outset, [...this.path]);
    const next = after(mission, outset, { ...plan, waypoints: [...plan.waypoints, ...climb] });
    this.outset = { ...next, position: { ...next.position, ...(endsAtSurface && { depth: 0 }) } };
    this.plan = { isReadAtEndOnly: plan.isReadAtEndOnly ?? false, endsAtSurface };
    this.waits = 0;
  }

  private arrive(): void {
    const { pause, plansAhead } = this.routine;
    this.moves = undefined;
    if (this.plan.endsAtSurface && pause > 0) this.wait(pause);
    else if (!plansAhead) this.deliver();
  }

  private wait(seconds: number): void {
    const { motion } = this.outset;
    this.at = { ...this.at, time: this.at.time + seconds };
    if (this.mission.vehicle.hull.isIdeal) return;
    this.at.depth = 0;
    this.outset.position = { ...this.outset.position, depth: 0 };
    this.outset.motion = { east: this.at.east, north: this.at.north, depth: 0, heading: motion?.heading };
    this.divedAt = this.at.time;
    const sample = this.sampler.moveTo(this.at);
    if (!this.plan.isReadAtEndOnly) this.take(sample);
    this.deliver();
  }

  private finish(): void {
    if (!this.plan.isReadAtEndOnly) this.take(this.sampler.endPass());
    this.deliver();
    this.isFinished = true;
  }

  private take(sample: Sample | undefined): void {
    const { heard } = this.mission;
    if (sample && (heard === 'everywhere' || (heard === 'surface' && sample.at.depth <= AWASH)))
      this.held.push(sample);
  }

  private deliver(): void {
    if (this.held.length > 0) this.rules.report(this.held.splice(0));
  }

  /** A budget in time runs down at the surface too. */
  private budgetLostToTime(): number {
    const { budget, speed, limits, hull } = this.mission.vehicle;
    if (!limits || hull.isIdeal) return 0;
    return budget - speed * (limits.time - (this.at.time - this.rules.startTime));
  }

  private asCompanion(): Companion {
    const { vehicle, heard } = this.mission;
    const isTeammate = this.rules.options.coordinate !== false;
    return { vehicle, heard, position: this.at, path: this.path, tour: this.outset.tour, isTeammate };
  }
}
