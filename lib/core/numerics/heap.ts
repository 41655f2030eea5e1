import { InputError } from '#lib/core/input-error';
import { kernels, MAX_PAGES, memory, PAGE_BYTES } from './kernels.js';

export interface Block {
  start: number;
  bytes: number;
}

/** A cache line. Every block also ends with slack, since the kernels read in pairs. */
const ALIGNMENT = 64;
const SLACK = 8;
const CAPACITY = MAX_PAGES * PAGE_BYTES - kernels.RESERVED.value;

/** In order of address, with no two touching. */
const gaps: Block[] = [{ start: kernels.RESERVED.value, bytes: CAPACITY }];

/** First fit. Pages cost nothing until they are written to. */
export function allocate(wanted: number): Block {
  const bytes = Math.ceil((wanted + SLACK) / ALIGNMENT) * ALIGNMENT;
  const gap = gaps.find((candidate) => candidate.bytes > bytes);
  if (!gap) {
    throw new InputError(
      `The models need more than the 4 GB that they can address (${Math.ceil(bytes / 1e6)} MB more was asked for). Use a wider spacing, fewer fields or shorter paths.`,
    );
  }
  const { start } = gap;
  const shortfall = start + bytes - memory.buffer.byteLength;
  if (shortfall > 0) memory.grow(Math.ceil(shortfall / PAGE_BYTES));
  gap.start += bytes;
  gap.bytes -= bytes;
  return { start, bytes };
}

export function free({ start, bytes }: Block): void {
  let k = gaps.findIndex((gap) => gap.start > start);
  gaps.splice(k, 0, { start, bytes });
  const touchesNext = (gap: number): boolean => gaps[gap].start + gaps[gap].bytes === gaps[gap + 1].start;
  if (touchesNext(k)) gaps[k].bytes += gaps.splice(k + 1, 1)[0].bytes;
  if (k-- > 0 && touchesNext(k)) gaps[k].bytes += gaps.splice(k + 1, 1)[0].bytes;
}

export function bytesInUse(): number {
  return gaps.reduce((used, gap) => used - gap.bytes, CAPACITY);
}
