import { expect, it } from 'vitest';
import { whyFilling } from './storage-watch.js';

const [MIB, GIB] = [2 ** 20, 2 ** 30];
const IDLE = { bytes: 0, quota: GIB };

it.each([
  ['a large disk with little left', { free: 900 * MIB, size: 500 * GIB }, IDLE, '900 MiB left'],
  ['a small one likewise', { free: 40 * MIB, size: 256 * MIB }, IDLE, '40 MiB left'],
  ['half of the quota', undefined, { ...IDLE, bytes: 0.6 * GIB }, '60%'],
  ['a failed write', undefined, { ...IDLE, fault: 'ENOSPC.' }, 'ENOSPC'],
])('tells of %s', (_, disk, spool, words) => {
  expect(whyFilling(disk, spool)).toContain(words);
});

it('says nothing of a small disk that is empty, or of a large one that has room', () => {
  expect(whyFilling({ free: 200 * MIB, size: 256 * MIB }, IDLE)).toBeUndefined();
  expect(whyFilling({ free: 5 * GIB, size: 500 * GIB }, IDLE)).toBeUndefined();
});
