import { ByteReader, DecodeError } from '#lib/core/bytes/byte-reader';
import { type Scalar, SCALARS } from '#lib/core/bytes/scalars';
import type { ByteSource } from '../byte-source.js';
import {
  type Attributes,
  type Dataset,
  indicesIn,
  product,
  type Range,
  type TextVariable,
  type Variable,
  whole,
} from './dataset.js';

/** By type number, from 1. */
export const CLASSIC_TYPES = [
  'i8',
  'char',
  'i16',
  'i32',
  'f32',
  'f64',
  'u8',
  'u16',
  'u32',
  'i64',
  'i64',
] as const;
const MAX_HEADER_BYTES = 8 * 1024 * 1024;

export function padded(size: number): number {
  return Math.ceil(size / 4) * 4;
}

/** NetCDF-3 in its classic, 64-bit offset and CDF-5 forms. netcdfjs would need the whole file in memory. */
export function openClassic(source: ByteSource): Dataset {
  const reader = new ByteReader(source.read(0, MAX_HEADER_BYTES), false);
  const version = reader.bytes(4)[3];
  const count = (): number => reader.read(version === 5 ? 'i64' : 'u32');
  const block = (size: number): Uint8Array => reader.bytes(padded(size)).subarray(0, size);
  const text = (size: number): string => new TextDecoder().decode(block(size)).replace(/\0+$/, '');
  const repeat = <Item>(item: () => Item): Item[] => {
    const length = count();
    if (length < 0 || length > reader.remaining) throw new DecodeError('its header is cut short');
    return Array.from({ length }, item);
  };
  const list = <Item>(item: () => Item): Item[] => (reader.read('u32'), repeat(item));
  const readType = (): Scalar | 'char' => {
    const type = CLASSIC_TYPES.at(reader.read('u32') - 1);
    if (!type) throw new DecodeError('its header names an unknown type');
    return type;
  };
  const attributes = (): Attributes =>
    new Map(
      list((): [string, string | { values: number[]; isFloat: boolean }] => {
        const [name, type, length] = [text(count()), readType(), count()];
        if (type === 'char') return [name, text(length)];
        const values = [...decode(block(length * SCALARS[type].size), type)];
        return [name, { values, isFloat: type.startsWith('f') }];
      }),
    );

  const statedRecords = count();
  const dimensions = list(() => ({ name: text(count()), size: count() }));
  const globals = attributes();
  const entries = list(() => {
    const [name, axes, own, type] = [
      text(count()),
      repeat(() => dimensions.at(count()) ?? unknownDimension()),
      attributes(),
      readType(),
    ];
    count(); // Its size, which overflows in large files.
    const isRecord = axes.at(0)?.size === 0;
    const bytes =
      product(axes.slice(isRecord ? 1 : 0).map(({ size }) => size)) *
      (type === 'char' ? 1 : SCALARS[type].size);
    return { name, axes, own, type, isRecord, bytes, offset: reader.read(version === 1 ? 'u32' : 'i64') };
  });
  const inRecord = entries.filter(({ isRecord }) => isRecord);
  // A lone record variable is not padded.
  const recordSize = inRecord.reduce(
    (sum, { bytes }) => sum + (inRecord.length > 1 ? padded(bytes) : bytes),
    0,
  );
  const isStreamed = statedRecords === 0xffffffff || statedRecords < 0;
  const records = isStreamed
    ? Math.floor((source.size - (inRecord.at(0)?.offset ?? 0)) / recordSize)
    : statedRecords;

  const variables = entries.flatMap(({ name, axes, own, type, isRecord, bytes, offset }): Variable[] => {
    if (
      offset + bytes + (isRecord ? (records - 1) * recordSize : 0) > source.size &&
      (records > 0 || !isRecord)
    )
      throw new DecodeError(`it ends before the last value of ${name}`);
    const shape = axes.map(({ size }) => size || records);
    const scalar = type === 'char' ? 'u8' : type;
    const strides = shape.map((_, k) =>
      isRecord && k === 0 ? recordSize : product(shape.slice(k + 1)) * SCALARS[scalar].size,
    );
    const read = (ranges: readonly Range[]): Float64Array =>
      readSlab(source, { type: scalar, offset, strides }, ranges);
    return [{ name, dimensions: axes.map((axis) => axis.name), shape, type, attributes: own, read }];
  });
  return {
    format: 'netcdf-3',
    attributes: globals,
    variables: variables.filter(({ type }) => type !== 'char'),
    texts: variables.filter(({ type, shape }) => type === 'char' && shape.length <= 2).map(asText),
  };
}

function unknownDimension(): never {
  throw new DecodeError('its header names an unknown dimension');
}

function asText(variable: Variable): TextVariable {
  let bytes: Uint8Array | undefined;
  const letters = (): Uint8Array => (bytes ??= Uint8Array.from(variable.read(whole(variable))));
  const width = variable.shape.at(-1) ?? 1;
  const read = ([start, count]: Range = [0, variable.shape.at(-2) ?? 1]): string[] =>
    Array.from({ length: width > 0 ? count : 0 }, (_, k) =>
      new TextDecoder()
        .decode(letters().subarray((start + k) * width, (start + k + 1) * width))
        .split('\0', 1)[0]
        .trim(),
    );
  return { ...variable, read, letters };
}

function readSlab(
  source: ByteSource,
  { type, offset, strides }: { type: Scalar; offset: number; strides: number[] },
  ranges: readonly Range[],
): Float64Array {
  const { size } = SCALARS[type];
  const values = new Float64Array(product(ranges.map(([, count]) => count)));
  // The last dimensions are read in one run for as long as they lie end to end.
  let [outer, run] = [ranges.length, 1];
  while (outer > 0 && strides[outer - 1] === run * size) run *= ranges[--outer][1];
  let filled = 0;
  for (const index of indicesIn(ranges.slice(0, outer))) {
    const at = ranges.reduce((sum, [start], k) => sum + (index.at(k) ?? start) * strides[k], offset);
    values.set(decode(source.read(at, run * size), type), filled);
    filled += run;
  }
  return values;
}

function decode(bytes: Uint8Array, type: Scalar): Float64Array {
  const { size, read } = SCALARS[type];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Float64Array(bytes.length / size).map((_, k) => read(view, k * size, false));
}
