/** The first index and the count, along one dimension. */
export type Range = [start: number, count: number];

export type Attributes = ReadonlyMap<string, string | { values: number[]; isFloat: boolean }>;

/** A numeric variable, the same for NetCDF-3 and NetCDF-4. */
export interface Variable {
  name: string;
  dimensions: string[];
  shape: number[];
  /** As in f32, i16 or u8. */
  type: string;
  attributes: Attributes;
  /** The values as stored, last dimension fastest. */
  read(ranges: readonly Range[]): Float64Array;
}

/** Strings along one dimension, or a single one. */
export interface TextVariable {
  name: string;
  dimensions: string[];
  shape: number[];
  attributes: Attributes;
  read(range?: Range): string[];
  /** All of its bytes, if it is an array of letters. */
  letters?: () => Uint8Array;
}

export interface Dataset {
  format: 'netcdf-3' | 'netcdf-4';
  attributes: Attributes;
  variables: Variable[];
  texts?: TextVariable[];
}

export function textOf({ attributes }: { attributes: Attributes }, name: string): string {
  const value = attributes.get(name);
  return typeof value === 'string' ? value.trim() : '';
}

export function numbersOf({ attributes }: { attributes: Attributes }, name: string): number[] {
  const value = attributes.get(name) ?? '';
  return typeof value === 'string' ? (value.trim() ? [Number(value)] : []) : value.values;
}

export function named({ variables }: Dataset, ...names: (string | undefined)[]): Variable | undefined {
  return names.flatMap((name) => variables.find((variable) => variable.name === name) ?? []).at(0);
}

export function product(counts: readonly number[]): number {
  return counts.reduce((a, b) => a * b, 1);
}

export function whole({ shape }: Variable): Range[] {
  return shape.map((count) => [0, count]);
}

/** Every combination of indices within the ranges, last fastest. */
export function* indicesIn(ranges: readonly Range[]): Generator<number[]> {
  if (ranges.length === 0) {
    yield [];
    return;
  }
  const [[start, count], ...rest] = ranges;
  for (let index = start; index < start + count; index++)
    for (const tail of indicesIn(rest)) yield [index, ...tail];
}
