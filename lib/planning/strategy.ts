import type { Design, FieldModel } from '#lib/field/field-model';
import type { Point, Position } from '#lib/geo/point';
import type { Chart } from './chart.js';
import type { Vehicle } from './vehicle.js';

type Question = 'map' | 'priorMap' | 'predict' | 'score' | 'scoreNodes' | 'joint';

/** All that a strategy can know of a field, as FieldModel describes it: in-process, or over gRPC in the fleet. */
export type FieldView = {
  readonly hasThreshold: boolean;
  /** On the scale of the means. */
  readonly threshold: number | undefined;
} & {
  [Name in Question]: (...question: Parameters<FieldModel[Name]>) => Promise<ReturnType<FieldModel[Name]>>;
};

export interface Mission {
  chart: Chart;
  vehicle: Vehicle;
  field: FieldView;
}

/** Where a vehicle is, or will be at the end of the steps planned so far. */
export interface Situation {
  position: Position;
  /** Where its last leg began. */
  previous: Point | undefined;
  /** Metres of the budget used. */
  travelled: number;
  /** The `progress` of its last step, or 0. */
  progress: number;
  /** Places where a reading is planned and not yet in the model. */
  pending: Design;
}

export interface Step {
  waypoints: Position[];
  /** A strategy's only memory. It is journalled with the command, so a restart loses nothing. */
  progress: number;
}

/** Returns the next step, or undefined when it has none left that the budget allows. */
export type Strategy = (situation: Situation) => Promise<Step | undefined>;
