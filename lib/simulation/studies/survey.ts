import { SelfTuning } from '#lib/field/auto/self-tuning';
import { createModel } from '#lib/field/create-model';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import { atTime, type Moment, type Surface } from '#lib/field/place';
import type { Cell } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Random } from '#lib/core/numerics/random';
import type { Chart } from '#lib/planning/chart';
import { type Companion, surroundings } from '#lib/planning/companions';
import { localField } from '#lib/planning/local-field';
import { missionFor } from '#lib/planning/mission';
import { after, type Horizon, type Outset, planAhead } from '#lib/planning/plan-ahead';
import { createStrategy, type StrategyOptions } from '#lib/planning/strategies/registry';
import type { Mission, Strategy } from '#lib/planning/strategy';
import type { Vehicle } from '#lib/planning/vehicle';
import { simulatedNoise } from '../true-field.js';
import { type Move, movesAlong } from './moves.js';

export interface Survey {
  chart: Chart;
  field: Field;
  vehicles: readonly Vehicle[];
  options: StrategyOptions;
  truth: Surface;
  /** The sensors' noise and the strategies' chance are apart, so that one strategy's draws move nothing else. */
  noise: Random;
  chance: Random;
  /** Seconds between readings. Default: one for each pass through a cell. */
  sampleEvery: number | undefined;
}

/** A stage of a survey: one vehicle has moved a little. */
export interface Stage {
  vehicle: string;
  at: Moment;
  /** The whole fleet's, along its legs. */
  distance: number;
  model: FieldModel;
  isLast: boolean;
}

interface Flight {
  mission: Mission;
  strategy: Strategy;
  outset: Outset;
  position: Position;
  time: number;
  /** What is left of its plan, and the flying of it. */
  path: Position[];
  moves: Iterator<Move, undefined> | undefined;
  isReadAtEndOnly: boolean;
  /** The cell of its last reading, and when that was. */
  read: { cell: Cell['key']; time: number };
  waits: number;
  isFinished: boolean;
}

/** As in the papers, the vehicle decides afresh at every step and never has to surface. */
const ONE_STEP: Horizon = { aim: 0, limit: Infinity, arrival: 1e-6, ending: 'none' };
const WAIT = { seconds: 30, times: 40 };

/** Flies vehicles by a strategy, all on one clock. Yields at the start, as each moves, and at the end. */
export async function* flySurvey(survey: Survey): AsyncGenerator<Stage> {
  const { chart, field, vehicles, options, chance } = survey;
  const model = createModel(field, chart.lattice);
  const tuning = new SelfTuning(field, chart.lattice, model);
  const sensor = { tuning, noise: simulatedNoise(field, chart.lattice, survey.truth) };
  const flights = vehicles.map((vehicle): Flight => {
    const mission = missionFor(
      chart,
      vehicle,
      localField(model, field),
      options.coordinate === false ? [] : vehicles,
    );
    const position = { ...vehicle.start, depth: 0 };
    const outset = {
      position,
      previous: undefined,
      travelled: 0,
      progress: 0,
      tour: [],
      pending: [],
      otherTours: [],
      traffic: [],
      random: chance,
      elapsed: () => 0,
    };
    const read = { cell: chart.lattice.cellAt(position).key, time: field.startTime };
    return {
      mission,
      strategy: createStrategy(options, mission),
      outset,
      position,
      time: field.startTime,
      path: [],
      moves: undefined,
      isReadAtEndOnly: false,
      read,
      waits: 0,
      isFinished: false,
    };
  });
  let flown = 0;
  const stageOf = ({ mission, position, time }: Flight, isLast: boolean): Stage => ({
    vehicle: mission.vehicle.name,
    at: atTime(position, time),
    distance: flown,
    model,
    isLast,
  });
  for (let active = flights; active.length > 0; active = active.filter(({ isFinished }) => !isFinished)) {
    const flight = active.reduce((first, other) => (other.time < first.time ? other : first));
    yield stageOf(flight, false);
    if (!flight.moves) await decide(flight, flights, options);
    else flown += advance(flight, survey, sensor);
  }
  yield stageOf(
    flights.reduce((last, other) => (other.time > last.time ? other : last)),
    true,
  );
  tuning.release();
}

async function decide(flight: Flight, flights: readonly Flight[], options: StrategyOptions): Promise<void> {
  const { mission, strategy } = flight;
  const companions = flights
    .filter((other) => other !== flight)
    .map((other): Companion => ({
      vehicle: other.mission.vehicle,
      heard: other.mission.heard,
      position: other.position,
      path: other.path,
      tour: other.outset.tour,
      isTeammate: options.coordinate !== false,
    }));
  const outset = { ...flight.outset, ...surroundings(mission, companions, []) };
  const plan = await planAhead(mission, strategy, outset, ONE_STEP);
  if (plan.outcome === 'go') {
    Object.assign(flight, {
      outset: after(mission, outset, plan),
      path: [...plan.course.legs],
      moves: movesAlong(mission, outset, plan.course.legs),
      isReadAtEndOnly: plan.isReadAtEndOnly ?? false,
      waits: 0,
    });
  } else if (plan.outcome === 'blocked' && outset.traffic.length === 0) {
    throw new InputError(`${options.name} cannot steer ${mission.vehicle.name}. ${plan.reason}`);
  } else if (plan.outcome === 'finished' || ++flight.waits > WAIT.times) flight.isFinished = true;
  else flight.time += WAIT.seconds;
}

/** Moves a vehicle a small part of a cell, with a reading if one is due, and returns how far that was. */
function advance(
  flight: Flight,
  { chart, field, truth, noise, sampleEvery }: Survey,
  sensor: { tuning: SelfTuning; noise: number },
): number {
  const { vehicle } = flight.mission;
  const move = flight.moves?.next().value;
  if (!move) return ((flight.moves = undefined), 0);
  const { motion, metres, seconds, reached } = move;
  if (reached) flight.path.shift();
  if (flight.path.length === 0) flight.moves = undefined;
  flight.position = { east: motion.east, north: motion.north, depth: motion.depth };
  flight.outset.motion = motion;
  flight.time += seconds;

  const to = flight.isReadAtEndOnly && reached ? reached : flight.position;
  const cell = chart.lattice.cellAt(to);
  const isDue = sampleEvery ? flight.time >= flight.read.time + sampleEvery : cell.key !== flight.read.cell;
  if (flight.isReadAtEndOnly ? !flight.moves : isDue) {
    flight.read = { cell: cell.key, time: flight.time };
    const value = field.likelihood.simulate(
      truth(atTime(field.model.kind === 'points' ? to : cell, flight.time)),
      sensor.noise,
      noise,
    );
    sensor.tuning.assimilate([{ ...atTime(to, flight.time), platform: vehicle.name, value }]);
    sensor.tuning.refitIfDue();
  }
  return metres;
}
