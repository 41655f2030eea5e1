import { parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError } from '#lib/core/input-error';
import type { ByteSource } from '../byte-source.js';
import type { Contents } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { ReadContext } from '../read-options.js';
import { valuesSheet } from './values-sheet.js';

/** A Parquet table's flat columns, held in memory. */
export async function readParquet(source: ByteSource, context: ReadContext): Promise<Contents> {
  const { name } = context;
  const file = {
    byteLength: source.size,
    slice: (start: number, end = source.size) => new Uint8Array(source.read(start, end - start)).buffer,
  };
  const metadata = await parquetMetadataAsync(file);
  const flat = parquetSchema(metadata).children.filter(({ children }) => children.length === 0);
  const columns = flat.map(({ element }) => element.name);
  if (columns.length === 0) throw new InputError(`${name} has only nested columns. Flatten it.`);
  const count = Number(metadata.num_rows);
  const cure = 'Split it, or use CSV, which is streamed.';
  checkLimit(name, count * columns.length, LIMITS.slabValues, 'cells', cure);
  const unpacked = metadata.row_groups.reduce((sum, group) => sum + Number(group.total_byte_size), 0);
  checkLimit(name, unpacked, LIMITS.unpackedBytes, 'bytes unpacked', cure);

  let rows: unknown[][] = [];
  await parquetRead({ file, metadata, columns, compressors, onComplete: (read) => void (rows = read) });
  return { format: 'parquet', records: valuesSheet(context, columns, rows) };
}
