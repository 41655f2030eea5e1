import { InputError, messageOf } from '#lib/input-error';
import { type ByteSource, chunksOf } from './byte-source.js';
import type { Contents, DataFile } from './data-file.js';
import { textLines } from './decode-text.js';
import type { ReadContext, ReadOptions } from './read-options.js';
import { delimitedSheet } from './table/delimited.js';
import { tableRecords } from './table/table-records.js';

/** Opens any supported file, which is recognised by its content. Readers are loaded only when they are needed. */
export async function openDataFile(source: ByteSource, options: ReadOptions = {}): Promise<DataFile> {
  const context = { name: source.name, options, warnings: new Set<string>() };
  try {
    return { ...(await recognise(source, context)), ...context };
  } catch (error) {
    throw asInputError(source.name, error);
  }
}

/** Whatever a parser throws at a file's bytes is the file's fault. */
export function asInputError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const cause = messageOf(error).includes('HDF5-DIAG')
    ? 'its HDF5 structure is cut short or corrupt'
    : messageOf(error);
  return new InputError(
    `${file} is damaged: ${cause.split('\n')[0].slice(0, 200)}. Copy or export it again.`,
  );
}

async function recognise(source: ByteSource, context: ReadContext): Promise<Contents> {
  const magic = String.fromCharCode(...source.read(0, 4));
  if (/^CDF[^ -~]|^\x89HDF/.test(magic))
    return (await import('./netcdf/netcdf.js')).readNetcdf(source, context);
  const sheet = delimitedSheet(source.name, () => textLines(source.name, chunksOf(source)));
  if (!sheet) throw new InputError(`${source.name} has no row of headings.`);
  return { format: 'csv', records: tableRecords(context, sheet) };
}
