// Text as NetCDF has always kept it: a row of bytes for each string, padded with zeros. h5wasm would convert each
// byte by itself, which is slow and breaks UTF-8, so these go to its library directly.
import type * as h5 from 'h5wasm';
import type { Range } from './dataset.js';

const BLOCK = 65_536;

export type Hdf5 = Awaited<typeof h5.ready>;

/** Lends `use` the memory of some rows of a dataset, and the arguments that name those rows to the library. */
function withRows<Result>(
  hdf5: Hdf5,
  { file_id, path, shape }: h5.Dataset,
  [start, count]: Range,
  use: (bytes: () => Uint8Array, width: number, slab: Parameters<Hdf5['get_dataset_data']>) => Result,
  firstColumn = 0,
): Result {
  const width = (shape?.at(-1) ?? 1) - firstColumn;
  const pointer = hdf5._malloc(count * width);
  const [counts, offsets, strides] = [
    [count, width],
    [start, firstColumn],
    [1, 1],
  ].map((pair) => pair.slice(-(shape?.length ?? 2)).map(BigInt));
  try {
    const bytes = (): Uint8Array => hdf5.HEAPU8.subarray(pointer, pointer + count * width);
    return use(bytes, width, [file_id, path, counts, offsets, strides, BigInt(pointer)]);
  } finally {
    hdf5._free(pointer);
  }
}

export function readCharacters(hdf5: Hdf5, dataset: h5.Dataset, rows: Range): string[] {
  const decoder = new TextDecoder();
  return withRows(hdf5, dataset, rows, (bytes, width, slab) => {
    hdf5.get_dataset_data(...slab);
    const all = bytes();
    return Array.from(
      { length: rows[1] },
      (_, k) => decoder.decode(all.subarray(k * width, (k + 1) * width)).split('\0', 1)[0],
    );
  });
}

export function readLetters(hdf5: Hdf5, dataset: h5.Dataset): Uint8Array {
  return withRows(hdf5, dataset, [0, dataset.shape?.at(-2) ?? 1], (bytes, _, slab) => {
    hdf5.get_dataset_data(...slab);
    return bytes().slice();
  });
}

/** Adds rows, and widens the dataset if they need it. */
export function appendCharacters(hdf5: Hdf5, dataset: h5.Dataset, texts: readonly string[]): void {
  const encoder = new TextEncoder();
  const rows = texts.map((text) => encoder.encode(text));
  const [start, before] = dataset.shape ?? [0, 0];
  const widest = rows.reduce((most, row) => Math.max(most, row.length), before);
  dataset.resize([start + rows.length, widest]);
  const write = (range: Range, content: readonly Uint8Array[], firstColumn: number): void =>
    withRows(
      hdf5,
      dataset,
      range,
      (bytes, width, slab) => {
        const all = bytes().fill(0);
        content.forEach((row, k) => all.set(row, k * width));
        hdf5.set_dataset_data(...slab);
      },
      firstColumn,
    );
  // What is never written is not zero, so earlier rows are padded.
  for (let row = 0; row < start && widest > before; row += BLOCK)
    write([row, Math.min(BLOCK, start - row)], [], before);
  write([start, rows.length], rows, 0);
}
