import { execFileSync } from 'node:child_process';
import { ROOT } from './needs.js';

/** dist/ must not be older than the source when vitest is run by hand. */
export function setup() {
  execFileSync(process.execPath, ['scripts/setup.js', 'generate', 'services'], {
    cwd: ROOT,
    stdio: 'inherit',
  });
}
