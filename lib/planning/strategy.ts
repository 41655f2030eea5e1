import type { Aim } from '#lib/field/aim';
import type { Design, FieldModel } from '#lib/field/field-model';
import type { Point, Position } from '#lib/core/geo/point';
import type { Random } from '#lib/core/numerics/random';
import type { Chart } from './chart.js';
import type { Vehicle } from './vehicle.js';

type Question = 'map' | 'priorMap' | 'predict' | 'score' | 'scoreNodes' | 'joint';

/** All that a strategy can know of a field, as FieldModel describes it: in-process, or over gRPC in the fleet. */
export type FieldView = Aim & {
  readonly hasThreshold: boolean;
  /** Every field that the strategy steers by, this one included. */
  readonly named?: Readonly<Record<string, FieldView>>;
} & {
  [Name in Question]: (...question: Parameters<FieldModel[Name]>) => Promise<ReturnType<FieldModel[Name]>>;
};

/** Where a vehicle's readings must be taken if they are to reach the map. */
export type Heard = 'everywhere' | 'surface' | 'nowhere';

/** What stays the same from one step to the next. */
export interface Mission {
  chart: Chart;
  vehicle: Vehicle;
  field: FieldView;
  heard: Heard;
  /** Its place among the vehicles that divide the area between them, if they do. */
  share?: { index: number; count: number };
}

/** All that a strategy remembers. It is journalled with the command, so a restart loses nothing. */
export interface Memory {
  progress: number;
  /** Where it means to go after this step. The other vehicles see it too. */
  tour: readonly Point[];
}

/** Where a vehicle is, or will be at the end of the steps planned so far. */
export interface Situation extends Memory {
  position: Position;
  /** Where its last leg began. */
  previous: Point | undefined;
  /** Metres of the budget used. */
  travelled: number;
  /** Places where a reading is planned, by any vehicle, and not yet in the model. */
  pending: Design;
  /** The mission's chart, with ships and other vehicles as further keep-outs. */
  chart: Chart;
  /** The paths that other vehicles mean to take after their pending readings. */
  otherTours: readonly (readonly Point[])[];
  /** Whether earlier steps of the same plan led here, and the metres that the plan still lacks. */
  isContinuing?: boolean;
  wanted?: number;
  random: Random;
  /** Seconds since the decision began. Zero throughout where it must be repeatable. */
  elapsed: () => number;
}

export interface Candidate {
  waypoints: Position[];
  /** Larger is better. */
  score: number;
  /** What sets it apart from the others, for an operator. */
  label?: string;
}

export interface Step extends Partial<Memory> {
  waypoints: Position[];
  /** What it chose among, best first. */
  candidates?: Candidate[];
  /** The whole tours that it chose among, best first. Each is scored by the share of the present doubt that it would remove. */
  tours?: Candidate[];
  /** In a study, only its last waypoint gives a reading. */
  isReadAtEndOnly?: boolean;
}

/** Returns the next step, or undefined when it has none left that the budget allows. */
export type Strategy = (situation: Situation) => Promise<Step | undefined>;
