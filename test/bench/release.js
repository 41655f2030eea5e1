// The rival of a benchmark: a build of the first release. HALOCLINE_RIVAL names one, or else it is made from git, once.
import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import process from 'node:process';

export const RELEASE = 'a670b6e';
export const ROOT = join(import.meta.dirname, '../..');

export function releaseFolder() {
  if (process.env.HALOCLINE_RIVAL) return resolve(process.env.HALOCLINE_RIVAL);
  const cwd = join(ROOT, 'node_modules/.cache', `halocline-${RELEASE}`);
  if (existsSync(join(cwd, 'built'))) return cwd;
  console.error(`Building ${RELEASE} in ${cwd}...`);
  mkdirSync(cwd, { recursive: true });
  const input = execFileSync('git', ['archive', RELEASE], { cwd: ROOT, maxBuffer: 2 ** 30 });
  execFileSync('tar', ['-x'], { cwd, input });
  execFileSync(process.execPath, ['scripts/setup.js'], { cwd, stdio: ['ignore', 2, 2] });
  writeFileSync(join(cwd, 'built'), '');
  return cwd;
}

/** The script that is `halocline` in a build. */
export function commandOf(folder) {
  return join(folder, JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).bin.halocline);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
