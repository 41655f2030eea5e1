// Runs a test file with every product and solve that OpenBLAS can address sent to it, however small.
import { beforeEach } from 'vitest';
import { useBlas } from '#lib/core/numerics/blas';
import { findOpenBlas } from '#runtime/system/openblas/accelerate';
import { loadOpenBlas } from '#runtime/system/openblas/load';

const LACK = 'This test needs OpenBLAS: apt-get install libopenblas0';
const path = findOpenBlas();
if (path) useBlas(loadOpenBlas(path), 1);
else if (process.env.CI === 'true') throw new Error(LACK);
else beforeEach(({ skip }) => skip(LACK));
