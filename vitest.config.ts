import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { LongestFirst } from './test/support/longest-first.js';

const UNIT_TESTS = ['{cli,dashboard,lib,runtime,services}/**/*.test.ts'];
const OPENBLAS_TESTS = [
  'lib/core/numerics/*.test.ts',
  'lib/field/!(fitting)/*.test.ts',
  'test/real-data/reference.test.ts',
];
/** A file that replaces a module or loads plug-ins cannot share its modules with other files. */
const LONE_TESTS = ['cli', 'dashboard', 'lib', 'runtime', 'services']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter(
    (file) =>
      file.endsWith('.test.ts') && /\bvi\.(do)?mock\(|#test\/plugins/i.test(readFileSync(file, 'utf8')),
  );

/** An analysis has a deadline by the clock, which a large one misses on a quarter of the machine. These run alone. */
const LAST_TESTS = ['test/browser/data.test.ts'];

const EVERY_PROJECT = {
  setupFiles: ['test/support/each-file.ts'],
  // Generous, because they only guard against a hang: speed is the benchmarks' business.
  testTimeout: 480_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 90_000, interval: 100 } },
};

/** These run the source, so they need no build after an edit. Files share a process, and load each module once. */
function onSource(test) {
  return {
    ssr: { resolve: { conditions: ['halocline-source'] } },
    test: { ...EVERY_PROJECT, isolate: false, ...test },
  };
}

/** These run dist/, which Node loads by itself: sooner than the source is transformed, and it runs faster too. */
function onBuild(test) {
  const server = { deps: { external: [/\/dist\//] } };
  return { test: { ...EVERY_PROJECT, server, globalSetup: ['test/support/fresh-build.ts'], ...test } };
}

export default defineConfig(({ mode }) => ({
  test: {
    // The package tests install from the npm registry, so `npm test` leaves them out.
    projects:
      mode === 'package'
        ? [onBuild({ name: 'package', include: ['test/package/*.test.ts'] })]
        : [
            onSource({ name: 'unit', include: UNIT_TESTS, exclude: LONE_TESTS }),
            onSource({ name: 'unit-alone', include: LONE_TESTS, isolate: true }),
            onSource({
              name: 'openblas',
              include: OPENBLAS_TESTS,
              setupFiles: [...EVERY_PROJECT.setupFiles, 'test/support/with-openblas.ts'],
            }),
            onBuild({ name: 'system', include: ['test/!(package)/**/*.test.ts'], exclude: LAST_TESTS }),
            onBuild({ name: 'system-last', include: LAST_TESTS, sequence: { groupOrder: 1 } }),
          ],
    globalSetup: ['test/support/global-setup.ts'],
    // More than the cores, since many files spend their time waiting for a lease or a simulated vehicle.
    maxWorkers: Math.min(8, availableParallelism() + 2),
    sequence: { sequencer: LongestFirst },
  },
}));
