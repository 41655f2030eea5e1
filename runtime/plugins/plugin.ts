/**
 * `halocline/plugin`: all that a plug-in imports. A file exports what its define functions return.
 *
 *     export default defineStrategy({
 *       name: 'northward',
 *       options: { leg: { type: 'number', default: 100, min: 10 } },
 *       step({ position, water }, { leg }) {
 *         const waypoints = water.route({ ...position, north: position.north + leg });
 *         return waypoints && { waypoints };
 *       },
 *     });
 *
 * It imports nothing, so that its declarations stand alone.
 */

/** Metres from the area's origin. */
export interface Point {
  east: number;
  north: number;
}

export interface Position extends Point {
  /** Metres, positive down. */
  depth: number;
}

/** The places at which a vehicle would take one reading each, in order. */
export type Design = readonly Position[];

/** A criterion's name, such as `'eibv'`, or its settings, such as `{ name: 'ucb', beta: 2 }`. */
export type Criterion = string | { name: string; [option: string]: unknown };

/** Without sensor noise. */
export interface Estimate {
  mean: number[];
  sd: number[];
}

/** What the model believes. With a lognormal or Poisson likelihood, values are logarithms. */
export interface Field {
  readonly threshold: number | undefined;
  /** From the readings so far. */
  predict(places: readonly Position[]): Estimate;
  /**
   * The worth of each design, given the pending readings and those of `after`. Larger is better. The default
   * criterion is eibv, or ivr without a threshold.
   */
  score(designs: readonly Design[], criterion?: Criterion, after?: Design): number[];
  /** Given the pending readings. */
  joint(places: readonly Position[]): { mean: number[]; covariance: number[][]; noiseVariance: number[] };
  nodes(): Position[];
  /** At each of `nodes()`. */
  map(): Estimate;
  priorMap(): Estimate;
}

/** Ships and other vehicles count as keep-outs. */
export interface Water {
  /** The layers that this vehicle may use, from the top. */
  readonly depths: number[];
  /** Metres between the map's nodes. */
  readonly spacing: number;
  /** The columns of the map to which the vehicle may be sent. */
  waypoints(): Point[];
  isSafe(point: Point): boolean;
  /** Whether a straight leg is safe. */
  isClear(from: Point, to: Point): boolean;
  /** A safe path from the vehicle, within its pitch limit, if there is one that the budget allows. */
  route(to: Position): Position[] | undefined;
  /** By the seabed and the vehicle's limit. */
  deepestAt(point: Point): number;
  outline(): { boundary: Point[]; keepOuts: Point[][] };
  toLatLon(point: Point): { lat: number; lon: number };
  fromLatLon(place: { lat: number; lon: number }): Point;
}

/** In metres through the water. Paths start at the vehicle. */
export interface Budget {
  readonly total: number;
  readonly left: number;
  cost(path: readonly Position[]): number;
  /** Whether it covers the path, and then the way to the vehicle's end point. */
  allows(path: readonly Position[]): boolean;
}

export interface Vehicle {
  name: string;
  kind: 'auv' | 'asv';
  speed: number;
  maxDepth: number;
  /** Degrees. */
  maxPitch: number;
  turnRadius: number;
  /** Seconds. */
  surfaceEvery?: number;
  start: Point;
  end?: Point;
  /** The forecast, in metres a second. */
  current: Point;
}

/** How things will stand at the end of the steps planned so far. */
export interface View {
  position: Position;
  /** Where the last leg began. */
  previous?: Point;
  /** As the last step left them. At first 0 and empty. */
  progress: number;
  tour: Point[];
  /** Where readings are planned, by any vehicle, and not yet taken. */
  pending: Position[];
  otherTours: Point[][];
  /** Its place among the vehicles that have this strategy and field. */
  share: { index: number; count: number };
  vehicle: Vehicle;
  field: Field & {
    /** The design that a path gives: a place in each cell that it enters. It starts at the vehicle by default. */
    readingsAlong(path: readonly Position[], from?: Position): Position[];
  };
  water: Water;
  budget: Budget;
}

export interface Step {
  waypoints: readonly Position[];
  /** What it chose among. The best twelve are journalled, and shown to operators. */
  candidates?: readonly { waypoints: readonly Position[]; score: number }[];
  /** With `tour`, all that is remembered from one step to the next. */
  progress?: number;
  /** Where it means to go afterwards. Other vehicles see it too. */
  tour?: readonly Point[];
}

/** A campaign must set an option that has no default, unless it is a criterion. */
export type Option = { description?: string } & (
  | { type: 'number' | 'integer'; default?: number; min?: number; max?: number }
  | { type: 'boolean'; default?: boolean }
  | { type: 'string'; default?: string; choices?: readonly string[] }
  | { type: 'criterion' }
);

export type Options = Record<string, Option>;

/** The values that a campaign gives those options. */
export type Settings<Declared extends Options> = {
  [Key in keyof Declared]: Declared[Key] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : {
        number: number;
        integer: number;
        boolean: boolean;
        string: string;
        criterion: Criterion | undefined;
      }[Declared[Key]['type']];
};

interface Named {
  /** By which a campaign chooses it. */
  name: string;
  description?: string;
}

interface Routine<Declared extends Options> extends Named {
  options?: Declared;
  /** Seconds for one call, after which it is taken to have hung. Default: 10. */
  timeLimit?: number;
}

export interface StrategyDefinition<Declared extends Options = Options> extends Routine<Declared> {
  /** Returning nothing ends the mission, and sends the vehicle to its end point. */
  step(view: View, options: Settings<Declared>): Step | undefined | Promise<Step | undefined>;
}

export type CriterionDefinition<Declared extends Options = Options> = Routine<Declared> &
  (
    | {
        /** The worth of a reading at one place, whose sd allows for pending readings. A design is worth its best place. */
        value(
          place: Position & { mean: number; sd: number; threshold: number | undefined },
          options: Settings<Declared>,
        ): number;
      }
    | {
        /** The worth of each design. Larger is better. `field` scores only by the built-in criteria. */
        score(designs: Design[], field: Field, options: Settings<Declared>): number[] | Promise<number[]>;
      }
  );

export interface KernelDefinition extends Named {
  /** At a distance u > 0 on any scale. It is stretched so as to fall to 0.05 at the campaign's `range`. */
  correlation(u: number): number;
}

/** sd²·s(a)·s(b)·ρ(a, b), for a correlation ρ and a function of place s. */
export interface Term {
  /** A built-in kernel's name, or a plug-in's. Default: matern32, and exponential in time. */
  kernel?: string;
  timeKernel?: string;
  separable?: boolean;
  sd: number;
  /** Where correlation falls to 0.05. One left out means no decay along that axis. */
  range?: { lateral?: number; depth?: number; time?: number };
  /** Multiplies `sd`, by depth in metres. */
  sdScale?: (depth: number) => number;
  /** Measure depth, and its range, in ln(depth + 0.5). */
  logDepth?: boolean;
  /** The prior's contrast is wrong by the share `sd`, or it is out of place by `sd` metres, sideways or in depth. */
  forecast?: 'contrast' | 'displacement' | 'heave';
}

export interface CovarianceDefinition extends Named {
  sum: Term[];
}

export function defineStrategy<const Declared extends Options = Options>(
  strategy: StrategyDefinition<Declared>,
): StrategyDefinition<Declared> & { kind: 'strategy' } {
  return { ...strategy, kind: 'strategy' };
}

export function defineCriterion<const Declared extends Options = Options>(
  criterion: CriterionDefinition<Declared>,
): CriterionDefinition<Declared> & { kind: 'criterion' } {
  return { ...criterion, kind: 'criterion' };
}

export function defineKernel(kernel: KernelDefinition): KernelDefinition & { kind: 'kernel' } {
  return { ...kernel, kind: 'kernel' };
}

export function defineCovariance(
  covariance: CovarianceDefinition,
): CovarianceDefinition & { kind: 'covariance' } {
  return { ...covariance, kind: 'covariance' };
}
