import type { Criterion } from '#lib/field/criteria';
import type { Estimate } from '#lib/field/estimate';
import type { Design } from '#lib/field/field-model';
import type { Point, Position } from '#lib/geo/point';
import type { Chart } from './chart.js';
import type { Vehicle } from './vehicle.js';

/** All that a strategy can know of a field: in-process in a study, over gRPC in the fleet. */
export interface FieldView {
  readonly hasThreshold: boolean;
  predict(positions: readonly Position[]): Promise<Estimate>;
  score(criterion: Criterion, designs: readonly Design[], pending: Design): Promise<number[]>;
}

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
