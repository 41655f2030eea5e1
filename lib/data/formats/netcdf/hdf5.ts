import * as h5 from 'h5wasm';
import type { ByteSource } from '../byte-source.js';
import { readCharacters, readLetters } from './characters.js';
import {
  type Attributes,
  type Dataset,
  numbersOf,
  type Range,
  type TextVariable,
  type Variable,
} from './dataset.js';

/** HDF5's classes of type. */
const [INTEGER, FLOAT, STRING] = [0, 1, 3];

interface MountedNode {
  usedBytes: number;
  stream_ops: object;
}

let mounted = 0;

/** NetCDF-4. Variables in groups, as satellite products have them, are listed with those at the root. */
export async function openHdf5(source: ByteSource): Promise<Dataset> {
  const module = await h5.ready;
  // Faults become exceptions, and are not printed.
  module.activate_throwing_error_handler();
  // The file is mounted only while it is read, so that nothing is left to close.
  const withFile = <Result>(use: (file: h5.File) => Result): Result => {
    const path = `/source-${mounted++}`;
    module.FS.writeFile(path, new Uint8Array());
    const node = module.FS.lookupPath(path, {}).node as unknown as MountedNode;
    node.usedBytes = source.size;
    node.stream_ops = {
      ...node.stream_ops,
      read(_: unknown, heap: Int8Array, at: number, length: number, position: number): number {
        const bytes = source.read(position, length);
        heap.set(bytes, at);
        return bytes.length;
      },
    };
    let file: h5.File | undefined;
    try {
      return use((file = new h5.File(path, 'r')));
    } finally {
      file?.close();
      module.FS.unlink(path);
    }
  };

  const texts: TextVariable[] = [];
  const describeText = (dataset: h5.Dataset): TextVariable => {
    const { path, shape, metadata } = dataset;
    const read = (range?: Range): string[] =>
      withFile((file) => {
        const opened = file.get(path) as h5.Dataset;
        if (!metadata.vlen) return readCharacters(module, opened, range ?? [0, shape?.at(-2) ?? 1]);
        return [range ? opened.slice([[range[0], range[0] + range[1]]]) : opened.value].flat() as string[];
      });
    let bytes: Uint8Array | undefined;
    const letters = (): Uint8Array =>
      (bytes ??= metadata.vlen
        ? Uint8Array.from(read(), (text) => text.charCodeAt(0))
        : withFile((file) => readLetters(module, file.get(path) as h5.Dataset)));
    const attributes = attributesOf(dataset);
    return {
      name: lastPart(path),
      dimensions: dimensionsOf(dataset, attributes),
      shape: shape ?? [],
      attributes,
      read,
      letters,
    };
  };
  const describe = (dataset: h5.Dataset): Variable[] => {
    const { type, signed, size } = dataset.metadata;
    const { path, shape } = dataset;
    const textRanks = dataset.metadata.vlen ? [0, 1] : size === 1 ? [1, 2] : [];
    if (type === STRING && textRanks.includes(shape?.length ?? -1)) texts.push(describeText(dataset));
    const attributes = attributesOf(dataset);
    const label = attributes.get('NAME');
    const isBareDimension = typeof label === 'string' && label.startsWith('This is a netCDF dimension');
    if (!shape || isBareDimension || (type !== INTEGER && type !== FLOAT)) return [];
    const name = lastPart(path);
    const dimensions = dimensionsOf(dataset, attributes);
    const read = (ranges: readonly Range[]): Float64Array =>
      withFile((file) => {
        const opened = file.get(path) as h5.Dataset;
        if (ranges.some(([, count]) => count === 0)) return new Float64Array();
        return toNumbers(
          shape.length ? opened.slice(ranges.map(([start, count]) => [start, start + count])) : opened.value,
        );
      });
    return [
      {
        name,
        dimensions,
        shape,
        type: `${type === FLOAT ? 'f' : signed ? 'i' : 'u'}${8 * size}`,
        attributes,
        read,
      },
    ];
  };
  const walk = (group: h5.Group, depth: number): Variable[] =>
    group.keys().flatMap((key) => {
      const entity = group.get(key);
      if (entity instanceof h5.Dataset) return describe(entity);
      return entity instanceof h5.Group && depth < 4 ? walk(entity, depth + 1) : [];
    });
  return withFile((file) => ({
    format: 'netcdf-4',
    attributes: attributesOf(file),
    variables: walk(file, 0),
    texts,
  }));
}

function dimensionsOf(dataset: h5.Dataset, attributes: Attributes): string[] {
  // A variable that is itself a dimension, such as FVCOM's siglay, can have its other dimensions only by number.
  const numbered = (axis: number): string | undefined => {
    const id = numbersOf({ attributes }, '_Netcdf4Coordinates').at(axis);
    const group = dataset.parent;
    return (id === undefined ? [] : group.keys()).find((key) => {
      const other = group.get(key);
      const own = other instanceof h5.Dataset ? attributesOf(other) : undefined;
      return (
        own?.get('CLASS') === 'DIMENSION_SCALE' && numbersOf({ attributes: own }, '_Netcdf4Dimid')[0] === id
      );
    });
  };
  return (dataset.shape ?? []).map((length, k) =>
    attributes.get('CLASS') === 'DIMENSION_SCALE' && k === 0
      ? lastPart(dataset.path)
      : lastPart(dataset.get_attached_scales(k).at(0) ?? numbered(k) ?? `length_${length}`),
  );
}

function lastPart(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

function toNumbers(data: unknown): Float64Array {
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) return Float64Array.from(data, Number);
  return new Float64Array(typeof data === 'object' ? (data as ArrayLike<number>) : [Number(data)]);
}

function attributesOf(owner: h5.Dataset | h5.Group): Attributes {
  const attributes = new Map<string, string | { values: number[]; isFloat: boolean }>();
  for (const [name, attribute] of Object.entries(owner.attrs)) {
    const { type } = attribute.metadata;
    if (name === 'DIMENSION_LIST' || name === 'REFERENCE_LIST' || !attribute.shape) continue;
    const { value } = attribute;
    if (type === INTEGER || type === FLOAT)
      attributes.set(name, { values: [...toNumbers(value)], isFloat: type === FLOAT });
    else
      attributes.set(
        name,
        [value]
          .flat()
          .filter((part) => typeof part === 'string')
          .join(' '),
      );
  }
  return attributes;
}
