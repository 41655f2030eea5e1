import type * as h5 from 'h5wasm';
import { appendCharacters, type Hdf5 } from '../netcdf/characters.js';
import type { CfAttributes } from './cf.js';

type Values = Float64Array | Float32Array | Int32Array | Int8Array;

const CHUNK = 8192;
/** By this name the NetCDF library knows a dimension that has no variable. */
const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable.         0';

/** NetCDF-4 is HDF5 whose dimensions are dimension scales. */
export class Netcdf4Writer {
  constructor(
    private readonly hdf5: Hdf5,
    private readonly file: h5.File,
  ) {}

  /** A dimension that is also a variable. */
  addCoordinate(name: string, data: Values, attributes: CfAttributes): void {
    const dataset = this.file.create_dataset({ name, data, track_order: true });
    dataset.make_scale(name);
    setAttributes(dataset, attributes);
  }

  addVariable(name: string, data: Values, dimensions: string[], attributes: CfAttributes): void {
    const shape = dimensions.map((dimension) => this.dataset(dimension).shape?.[0] ?? 0);
    this.attach(this.file.create_dataset({ name, data, shape, track_order: true }), dimensions, attributes);
  }

  /** A dimension with no variable. */
  addDimension(name: string, length: number): void {
    this.file.create_dataset({ name, data: new Float32Array(length) }).make_scale(BARE_DIMENSION);
  }

  /** One string, or a list along one dimension. */
  addString(name: string, data: string | string[], dimensions: string[], attributes: CfAttributes): void {
    this.attach(this.file.create_dataset({ name, data, track_order: true }), dimensions, attributes);
  }

  addScalar(name: string, value: number, attributes: CfAttributes): void {
    const data = Float64Array.of(value);
    setAttributes(this.file.create_dataset({ name, data, shape: [], track_order: true }), attributes);
  }

  /** A dimension that grows with `append`. */
  addUnlimited(name: string): void {
    this.createGrowing(name, '<f').make_scale(BARE_DIMENSION);
  }

  /** `dtype` is h5wasm's: <d, <f, <i or <b. */
  addGrowing(name: string, dtype: string, dimension: string, attributes: CfAttributes): void {
    this.attach(this.createGrowing(name, dtype), [dimension], attributes);
  }

  /** Strings along a dimension that grows, which get one of their own for their length. */
  addText(name: string, dimension: string, attributes: CfAttributes): void {
    this.addUnlimited(lengthOf(name));
    const dataset = this.createGrowing(name, 'A1', [CHUNK, 64]);
    this.attach(dataset, [dimension, lengthOf(name)], { ...attributes, _Encoding: 'utf-8' });
  }

  appendText(name: string, texts: readonly string[]): void {
    const dataset = this.dataset(name);
    appendCharacters(this.hdf5, dataset, texts);
    this.resize(lengthOf(name), dataset.shape?.[1] ?? 0);
  }

  append(name: string, values: Values): void {
    const dataset = this.dataset(name);
    const length = dataset.shape?.[0] ?? 0;
    dataset.resize([length + values.length]);
    dataset.write_slice([[length, length + values.length]], values);
  }

  resize(dimension: string, length: number): void {
    this.dataset(dimension).resize([length]);
  }

  describe(attributes: CfAttributes): void {
    setAttributes(this.file, attributes);
  }

  private dataset(name: string): h5.Dataset {
    return this.file.get(name) as h5.Dataset;
  }

  private createGrowing(name: string, dtype: string, chunks = [CHUNK]): h5.Dataset {
    const layout = { shape: chunks.map(() => 0), maxshape: chunks.map(() => null), chunks };
    return this.file.create_dataset({ name, data: [], dtype, ...layout, compression: 1, track_order: true });
  }

  private attach(dataset: h5.Dataset, dimensions: string[], attributes: CfAttributes): void {
    dimensions.forEach((dimension, axis) => dataset.attach_scale(axis, `/${dimension}`));
    setAttributes(dataset, attributes);
  }
}

/** Text has a fixed length, which NetCDF reads as the characters that every tool expects. */
function setAttributes(owner: h5.Dataset | h5.File, attributes: CfAttributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'number') owner.create_attribute(name, Float64Array.of(value));
    else if (typeof value === 'object') owner.create_attribute(name, value);
    else if (value) owner.create_attribute(name, value, [], `A${new TextEncoder().encode(value).length + 1}`);
  }
}

function lengthOf(name: string): string {
  return `${name}_length`;
}
