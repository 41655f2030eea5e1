import { DecodeError } from '#lib/core/bytes/byte-reader';
import { type Attributes, product, type Range, textOf, type Variable } from './dataset.js';

/** A variable on a server, whose values have yet to be asked for. */
export type Described = Omit<Variable, 'read'>;

/** DAP 2's types of number. On the wire, all but bytes and doubles take four bytes. */
// prettier-ignore
const TYPES = new Map(Object.entries({
  byte: 'u8', int16: 'i16', uint16: 'u16', int32: 'i32', uint32: 'u32', float32: 'f32', float64: 'f64',
}));
const DATA = '\nData:\n';

/** The numeric variables of an OPeNDAP dataset, from its structure (.dds) and its attributes (.das). */
export function describeDataset(
  dds: string,
  das: string,
): { attributes: Attributes; variables: Described[] } {
  if (!/^\s*Dataset\s*\{/i.test(dds) || !/^\s*Attributes\s*\{/i.test(das))
    throw new DecodeError('it is no OPeNDAP dataset');
  const tables = attributeTables(das);
  const variables = new Map<string, Described>();
  for (const statement of dds.split(/[;{}:]/)) {
    const [, word = '', written = '', axes = ''] =
      /^\s*(\w+)\s+([^\s[]+)\s*(\[.*\])?\s*$/s.exec(statement.slice(0, 2000)) ?? [];
    const name = written.replace(/%([\dA-F]{2})/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    const type = TYPES.get(word.toLowerCase());
    // A grid repeats its axes.
    if (!type || variables.has(name)) continue;
    const sizes: (string | undefined)[][] = [...axes.matchAll(/\[\s*(?:([^\s=\]]+)\s*=\s*)?(\d+)\s*\]/g)];
    const attributes = tables.get(written) ?? new Map();
    variables.set(name, {
      name,
      dimensions: sizes.map(([, axis], k) => axis ?? `${name}_${k}`),
      shape: sizes.map(([, , size]) => Number(size)),
      type: type === 'u8' && textOf({ attributes }, '_Unsigned') === 'false' ? 'i8' : type,
      attributes,
    });
  }
  return { attributes: tables.get('NC_GLOBAL') ?? new Map(), variables: [...variables.values()] };
}

function attributeTables(das: string): Map<string, Attributes> {
  const tables = new Map<string, Map<string, string | { values: number[]; isFloat: boolean }>>();
  const owners: string[] = [];
  let words: string[] = [];
  for (const [token] of das.matchAll(/"(?:[^"\\]|\\[^])*"?|[{};]|[^\s{};,"]+/g)) {
    if (token === '{') tables.set(owners[owners.push(words.at(-1) ?? '') - 1], new Map());
    else if (token === '}') owners.pop();
    else if (token === ';') {
      const [type = '', name = '', ...values] = words;
      const text = values.map((value) => value.replace(/^"|"$/g, '').replace(/\\(["\\])/g, '$1')).join(' ');
      tables
        .get(owners.at(-1) ?? '')
        ?.set(
          name,
          TYPES.has(type.toLowerCase())
            ? { values: values.map(Number), isFloat: /^float/i.test(type) }
            : text,
        );
    } else {
      words.push(token);
      continue;
    }
    words = [];
  }
  return tables;
}

/** The query that asks for part of a variable. Servers refuse brackets that are not escaped. */
export function constraintFor({ name }: Described, ranges: readonly Range[]): string {
  return encodeURIComponent(
    name + ranges.map(([start, count]) => `[${start}:1:${start + count - 1}]`).join(''),
  );
}

/** The first array of a .dods answer, which is a structure and then XDR. An array's length is given twice. */
export function decodeValues(
  { type, shape }: Described,
  ranges: readonly Range[],
  answer: Uint8Array,
): Float64Array {
  const start = new TextDecoder('latin1').decode(answer.subarray(0, 65_536)).indexOf(DATA) + DATA.length;
  const count = product(ranges.map(([, length]) => length));
  const isArray = shape.length > 0;
  const size = type === 'f64' ? 8 : type.endsWith('8') && isArray ? 1 : 4;
  const first = start + (isArray ? 8 : 0);
  const view = new DataView(answer.buffer, answer.byteOffset, answer.length);
  if (start < DATA.length || first + count * size > answer.length)
    throw new DecodeError('its answer is cut short, or holds no data');
  if (isArray && view.getUint32(start) !== count)
    throw new DecodeError(`it sent ${view.getUint32(start)} values for the ${count} that were asked for`);
  return new Float64Array(count).map((_, k) => {
    const at = first + k * size;
    if (type.startsWith('f')) return size === 8 ? view.getFloat64(at) : view.getFloat32(at);
    if (type.endsWith('8')) return type === 'i8' ? view.getInt8(at + size - 1) : view.getUint8(at + size - 1);
    return type.startsWith('u') ? view.getUint32(at) : view.getInt32(at);
  });
}
