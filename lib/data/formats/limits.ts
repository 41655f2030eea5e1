import { InputError } from '#lib/core/input-error';

const MB = 1024 * 1024;

export const LIMITS = {
  /** Of a file that is parsed whole: a workbook, an archive, XML or JSON. */
  wholeBytes: 256 * MB,
  /** What an archive, or a gzipped file that cannot be streamed, may unpack to. */
  unpackedBytes: 512 * MB,
  archiveEntries: 10_000,
  /** What a gzipped table or log may unpack to, as a multiple of its size. Real ones stay under 30. */
  gzipRatio: 250,
  lineLength: 4 * MB,
  rasterCells: 50_000_000,
  /** Of one NetCDF variable, over the area. */
  slabValues: 20_000_000,
  /** Of all the variables that `inspect` summarises. */
  inspectedValues: 4_000_000_000,
  /** Of a table that is held in memory, as a prior, a track or an outline. */
  heldRows: 2_000_000,
};

/** `what` is plural, as in "cells". */
export function checkLimit(file: string, count: number, limit: number, what: string, cure: string): void {
  if (count <= limit) return;
  const [found, most] = [count, limit].map((value) => value.toLocaleString('en'));
  throw new InputError(`${file} has ${found} ${what}, and the limit is ${most}. ${cure}`);
}
