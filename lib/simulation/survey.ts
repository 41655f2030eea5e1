import { createModel } from '#lib/field/create-model';
import type { Field, Surface } from '#lib/field/field';
import type { FieldModel, Reading } from '#lib/field/field-model';
import { atTime } from '#lib/field/place';
import { distance, type Position, positionBetween } from '#lib/geo/point';
import { InputError } from '#lib/input-error';
import type { Random } from '#lib/numerics/random';
import type { Chart } from '#lib/planning/chart';
import { localField } from '#lib/planning/local-field';
import { after, planAhead } from '#lib/planning/plan-ahead';
import { createStrategy, type StrategyOptions } from '#lib/planning/strategies/registry';
import type { Situation } from '#lib/planning/strategy';
import type { Vehicle } from '#lib/planning/vehicle';

export interface Survey {
  chart: Chart;
  field: Field;
  vehicles: readonly Vehicle[];
  options: StrategyOptions;
  truth: Surface;
  random: Random;
}

/** A stage of a survey: the fleet's distance so far, and the model as it then stands. */
export interface Stage {
  distance: number;
  model: FieldModel;
}

/** As in the papers, the vehicle decides afresh at every waypoint and never has to surface. */
const ONE_STEP = { aim: 0, limit: Infinity, arrival: 1e-6 };
/** Legs are searched for cell changes at this many points per spacing. */
const PROBES_PER_CELL = 16;

/** Flies ideal vehicles by a strategy. Yields at the start, on entering each cell, and at the end. */
export async function* flySurvey({
  chart,
  field,
  vehicles,
  options,
  truth,
  random,
}: Survey): AsyncGenerator<Stage> {
  const model = createModel(field, chart.lattice);
  const flights = vehicles.map((vehicle) => {
    const mission = { chart, vehicle, field: localField(model, field) };
    const position = { ...vehicle.start, depth: 0 };
    const situation: Situation = { position, previous: undefined, travelled: 0, progress: 0, pending: [] };
    return {
      mission,
      strategy: createStrategy(options, mission),
      situation,
      time: field.startTime,
      cell: chart.lattice.cellAt(position).key,
    };
  });
  let flown = 0;
  yield { distance: flown, model };

  while (flights.length > 0) {
    const flight = flights.reduce((first, other) => (other.time < first.time ? other : first));
    const { vehicle } = flight.mission;
    const plan = await planAhead(flight.mission, flight.strategy, flight.situation, ONE_STEP);
    if (plan.outcome === 'blocked')
      throw new InputError(`${options.name} cannot steer ${vehicle.name}. ${plan.reason}`);
    if (plan.outcome !== 'go') {
      flights.splice(flights.indexOf(flight), 1);
      continue;
    }
    for (const { position, advance } of probes(chart, flight.situation.position, plan.waypoints)) {
      flown += advance;
      flight.time += advance / vehicle.speed;
      const cell = chart.lattice.cellAt(position);
      if (cell.key === flight.cell) continue;
      flight.cell = cell.key;
      const read = field.model.kind === 'points' ? position : cell;
      const value = field.likelihood.simulate(truth(atTime(read, flight.time)), field.noise, random);
      const reading: Reading = { ...position, platform: vehicle.name, time: flight.time, value };
      model.assimilate([reading]);
      yield { distance: flown, model };
    }
    flight.situation = { ...after(flight.situation, plan), pending: [] };
  }
  yield { distance: flown, model };
}

function* probes(
  chart: Chart,
  start: Position,
  path: readonly Position[],
): Generator<{ position: Position; advance: number }> {
  for (const [k, to] of path.entries()) {
    const from = k === 0 ? start : path[k - 1];
    // An odd count keeps a diagonal step from probing the very corner that four cells share.
    const count = Math.ceil((PROBES_PER_CELL * distance(from, to)) / chart.lattice.shape.spacing) | 1;
    for (let probe = 1; probe <= count; probe++) {
      yield { position: positionBetween(from, to, probe / count), advance: distance(from, to) / count };
    }
  }
}
