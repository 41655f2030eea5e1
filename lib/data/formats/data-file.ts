import type { Profile } from '#lib/field/profile-interpolator';
import type { GeoPosition, LatLon } from '#lib/core/geo/point';
import type { Finding } from '#proto/events';
import type { Stated } from './meaning/stated.js';
import type { ReadContext } from './read-options.js';

export interface Column {
  /** The quantity if we know it, such as `salinity` or `time`, and otherwise the file's own name. */
  name: string;
  unit: string | undefined;
  /** The file's own name for it. */
  source: string;
  /** Why it has this name, and what was done to its values. */
  reason?: string;
  stated?: Stated;
  /** Of a depth that the file counts upwards. `guess` is the warning, if only its values showed that. */
  turned?: { guess?: string };
}

export interface Row {
  /** Where a user finds it. */
  line: number;
  /** One per column, NaN where missing. Times are Unix seconds. */
  values: number[];
  platform?: string;
  /** Given by formats whose readings may also arrive live, so that the two are stored once. */
  id?: string;
  /** The file's own doubts about its values, each under its column's name. Quality control keeps them. */
  findings?: Finding[];
  /** A short reason that many rows may share, and what is wrong with this one. */
  fault?: { reason: string; detail: string };
}

/** Rows of numbers, read anew and a little at a time on each call. */
export interface Records {
  columns: Column[];
  /** One of our own exports: time, lat, lon and depth, and then each variable under its own name. */
  isExport?: boolean;
  /** Its times are a vehicle's own stamps, which control may know how to correct. */
  isByVehicleClock?: boolean;
  /** Why its rows cannot be placed, though `inspect` can show them. */
  doubt?: string;
  rows(): Iterable<Row>;
}

/** A box of degrees. `east` exceeds `west`, if need be by going past 180. */
export interface Bounds {
  south: number;
  north: number;
  west: number;
  east: number;
}

/** A variable at the places of a file: the cells of a grid, land included, or a table's points. */
export interface Samples {
  unit: string | undefined;
  places: LatLon[];
  /** Unix seconds of each step, or seconds from an unknown start if the file gives no epoch. Empty if timeless. */
  times: number[];
  /** A profile per place for each time, or one set of them if timeless. */
  steps: Profile[][];
  /** Without it, each profile is one value that holds at every depth. */
  hasDepth: boolean;
  /** The diagonal of a cell in metres, if the places are a grid's. */
  cellSize?: number;
  /** What the file says of the variable. */
  stated?: Stated;
  /** Its values throughout the file, if the samples are only a part and the whole is cheap to read. */
  everywhere?: () => Iterable<number>;
  /** The cells of a mesh, by their corners among the places. There is no water beyond them. */
  triangles?: number[][];
}

export interface Window {
  bounds?: Bounds;
  /** A raster with more cells than this in the window is thinned. */
  thinTo?: number;
  /** A model gives its land a depth too, which only its mask tells from water. */
  isSeabed?: boolean;
}

export interface Grid {
  samples(variable: string, window: Window): Samples;
  /** In metres a second, at the same places and times. */
  currents?(window: Window): { east: Samples; north: Samples };
}

export interface Polygon {
  outer: LatLon[];
  holes: LatLon[][];
}

export interface NamedPath {
  name: string;
  /** Throws if the path holds something that cannot be followed. */
  waypoints(): GeoPosition[];
}

export interface VariableSummary {
  name: string;
  unit: string | null;
  /** The file's own name for it. */
  source: string;
  reason?: string;
  /** Of valid values. */
  count: number;
  missing: number;
  min: number | null;
  max: number | null;
  mean: number | null;
}

export interface Summary {
  variables: VariableSummary[];
  /** IMC frames by type. */
  messages?: Record<string, number>;
  /** The names of a mission's plans. */
  plans?: string[];
}

/** What a reader makes of a file. Each format offers the parts that it has. */
export interface Contents {
  format: string;
  records?: Records;
  grid?: Grid;
  /** Of a raster, around its cells that have data, or that reach `minimum`. */
  polygons?(minimum?: number): Polygon[];
  /** The polygons that the file itself marks as keep-outs. */
  keepOuts?: LatLon[][];
  paths?: NamedPath[];
  /** A file of the same kind, with only what its grid has been asked for. */
  excerpt?: () => Uint8Array;
  /** By default, that of the records. */
  summary?(): Summary;
}

export type DataFile = Contents & ReadContext;
