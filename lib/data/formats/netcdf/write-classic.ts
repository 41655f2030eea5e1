import { ByteWriter, concatBytes } from '#lib/core/bytes/byte-writer';
import { type Scalar, SCALARS } from '#lib/core/bytes/scalars';
import { CLASSIC_TYPES, padded } from './classic.js';
import { type Attributes, type Dataset, product, whole } from './dataset.js';

const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];

/** NetCDF-3 with 64-bit offsets and no record dimension. Types that it lacks are widened. */
export function writeClassic({ attributes, variables }: Omit<Dataset, 'format'>): Uint8Array {
  const sizes = new Map(
    variables.flatMap(({ dimensions, shape }) => dimensions.map((name, k) => [name, shape[k]])),
  );
  const types = variables.map(({ type }): Scalar => {
    const own = CLASSIC_TYPES.slice(0, 6).find((known) => known === type);
    return own && own !== 'char' ? own : /8|16/.test(type) ? 'i32' : 'f64';
  });
  const blocks = variables.map((variable, k) => encode(variable.read(whole(variable)), types[k]));

  const header = (start: number): Uint8Array => {
    const writer = new ByteWriter(false).bytes(new TextEncoder().encode('CDF\x02')).write('u32', 0);
    const text = (value: string): void => {
      const bytes = new TextEncoder().encode(value);
      writer
        .write('u32', bytes.length)
        .bytes(bytes)
        .bytes(new Uint8Array(padded(bytes.length) - bytes.length));
    };
    const list = (tag: number, count: number): unknown =>
      writer.write('u32', count > 0 ? tag : 0).write('u32', count);
    const writeAttributes = (all: Attributes): void => {
      list(ATTRIBUTES, all.size);
      for (const [name, value] of all) {
        text(name);
        const fitsInteger =
          typeof value !== 'string' && !value.isFloat && value.values.every((v) => v === (v | 0));
        const type = typeof value === 'string' ? 'char' : fitsInteger ? 'i32' : 'f64';
        writer.write('u32', CLASSIC_TYPES.indexOf(type) + 1);
        if (typeof value === 'string') text(value);
        else
          writer.write('u32', value.values.length).bytes(encode(value.values, fitsInteger ? 'i32' : 'f64'));
      }
    };
    list(DIMENSIONS, sizes.size);
    for (const [name, size] of sizes) {
      text(name);
      writer.write('u32', size);
    }
    writeAttributes(attributes);
    list(VARIABLES, variables.length);
    let offset = start;
    for (const [k, variable] of variables.entries()) {
      text(variable.name);
      writer.write('u32', variable.dimensions.length);
      for (const name of variable.dimensions) writer.write('u32', [...sizes.keys()].indexOf(name));
      writeAttributes(variable.attributes);
      const size = padded(product(variable.shape) * SCALARS[types[k]].size);
      writer
        .write('u32', CLASSIC_TYPES.findIndex((type) => type === types[k]) + 1)
        .write('u32', size)
        .write('i64', offset);
      offset += size;
    }
    return writer.finish();
  };
  return concatBytes([header(header(0).length), ...blocks]);
}

function encode(values: Float64Array | readonly number[], type: Scalar): Uint8Array {
  const { size, write } = SCALARS[type];
  const view = new DataView(new ArrayBuffer(padded(values.length * size)));
  values.forEach((value, k) => write(view, k * size, value, false));
  return new Uint8Array(view.buffer);
}
