import type { Random } from '#lib/core/numerics/random';
import type { Field } from '#lib/field/field';
import type { FieldModel } from '#lib/field/field-model';
import type { Moment, Surface } from '#lib/field/place';
import type { Chart } from '#lib/planning/chart';
import { localField } from '#lib/planning/local-field';
import { missionFor } from '#lib/planning/mission';
import type { StrategyOptions } from '#lib/planning/strategies/registry';
import type { Heard } from '#lib/planning/strategy';
import { Flight, type StudyVehicle } from './flight.js';
import { SampledField } from './sampled-field.js';

export interface Survey {
  chart: Chart;
  field: Field;
  vehicles: readonly (StudyVehicle & { heard?: Heard })[];
  options: StrategyOptions;
  truth: Surface;
  /** Further fields that the strategy steers by. */
  others?: readonly { field: Field; truth: Surface }[];
  /** The sensors' noise and the strategies' chance are apart, so that one strategy's draws move nothing else. */
  noise: Random;
  chance: Random;
  /** Seconds between readings. Default: one for each pass through a cell. */
  sampleEvery?: number;
  /** Seconds at the surface between dives. Default: by how the vehicle is steered. */
  surfaceTime?: number;
}

/** A stage of a survey: one vehicle has moved a little. */
export interface Stage {
  vehicle: string;
  at: Moment;
  /** The whole fleet's, along its legs. */
  distance: number;
  model: FieldModel;
  /** Those of the further fields. */
  others: FieldModel[];
  isLast: boolean;
}

/** Flies vehicles by a strategy, all on one clock. Yields at the start, as each moves, and at the end. */
export async function* flySurvey(survey: Survey): AsyncGenerator<Stage> {
  const { chart, field, vehicles, options, chance, sampleEvery, surfaceTime } = survey;
  const sampled = [survey, ...(survey.others ?? [])].map(
    (sea) => new SampledField(sea.field, chart.lattice, sea.truth, survey.noise),
  );
  const [model, ...others] = sampled.map((each) => each.model);
  const named = Object.fromEntries(
    sampled.map((each) => [each.field.name, localField(each.model, each.field)]),
  );
  const team = options.coordinate === false ? [] : vehicles;
  const flights = vehicles.map((vehicle) => {
    const mission = missionFor(chart, vehicle, { ...named[field.name], named }, team);
    const sensed = sampled.filter((each) => vehicle.sensors?.includes(each.field.name) ?? true);
    return new Flight(
      { ...mission, heard: vehicle.heard ?? 'everywhere' },
      {
        ...{ options, chance, sampleEvery, surfaceTime, startTime: field.startTime },
        report(samples) {
          for (const each of sensed) each.read(vehicle.name, samples);
        },
      },
    );
  });
  let distance = 0;
  const stageOf = ({ name, at }: Flight, isLast: boolean): Stage => ({
    vehicle: name,
    at,
    distance,
    model,
    others,
    isLast,
  });
  for (let active = flights; active.length > 0; active = active.filter(({ isFinished }) => !isFinished)) {
    const flight = active.reduce((first, other) => (other.at.time < first.at.time ? other : first));
    yield stageOf(flight, false);
    if (flight.needsPlan) await flight.decide(flights);
    else distance += flight.advance();
  }
  yield stageOf(
    flights.reduce((last, other) => (other.at.time > last.at.time ? other : last)),
    true,
  );
  for (const each of sampled) each.release();
}
