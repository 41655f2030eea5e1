import { defineConfig } from 'vitest/config';

const OPENBLAS_TESTS = [
  'lib/core/numerics/*.test.ts',
  'lib/field/!(fitting)/*.test.ts',
  'test/real-data/reference.test.ts',
];

export default defineConfig(({ mode }) => ({
  ssr: { resolve: { conditions: ['halocline-source'] } },
  test: {
    // The package tests install from the npm registry, so `npm test` leaves them out.
    projects: (mode === 'package'
      ? [{ name: 'package', include: ['test/package/*.test.ts'] }]
      : [
          { name: 'halocline', include: ['{dashboard,lib,runtime,services,test/!(package)}/**/*.test.ts'] },
          { name: 'openblas', include: OPENBLAS_TESTS, setupFiles: ['test/support/with-openblas.ts'] },
        ]
    ).map((test) => ({ extends: true, test })),
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/seed.ts'],
    // Generous, because they only guard against a hang: speed is the benchmarks' business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
    maxWorkers: 2,
  },
}));
