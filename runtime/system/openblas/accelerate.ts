import { spawnSync } from 'node:child_process';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { InputError } from '#lib/core/input-error';
import { useBlas } from '#lib/core/numerics/blas';
import { readEnvironment } from '#runtime/service/environment';
import { packagePath } from '../package-root.js';
import { loadOpenBlas } from './load.js';

const USUAL_NAMES = [
  'libopenblas.so.0',
  'libopenblas.dylib',
  '/opt/homebrew/opt/openblas/lib/libopenblas.dylib',
];
const FOUND = 'halocline.openblas';

/** The system's OpenBLAS, if it has one that works. Threads started later inherit the answer. */
export function findOpenBlas(): string | undefined {
  const wanted = readEnvironment().HALOCLINE_OPENBLAS;
  if (wanted === 'off') return undefined;
  const path = (getEnvironmentData(FOUND) as string | undefined) ?? probe(wanted ? [wanted] : USUAL_NAMES);
  setEnvironmentData(FOUND, path);
  if (wanted && !path)
    throw new InputError(
      `HALOCLINE_OPENBLAS: ${wanted} is not an OpenBLAS that works here. Set it to "off", or unset it.`,
    );
  return path || undefined;
}

/** Has this thread's models use OpenBLAS where there is one. */
export function accelerate(): void {
  const path = findOpenBlas();
  if (path) useBlas(loadOpenBlas(path));
}

function probe(paths: readonly string[]): string {
  const program = packagePath('dist/runtime/system/openblas/probe.js');
  const { status, stdout } = spawnSync(process.execPath, [program, ...paths], {
    encoding: 'utf8',
    timeout: 20_000,
  });
  return status === 0 ? stdout : '';
}
