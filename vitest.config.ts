import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  ssr: { resolve: { conditions: ['halocline-source'] } },
  test: {
    // The package tests install from the npm registry, so `npm test` leaves them out.
    include:
      mode === 'package'
        ? ['test/package/*.test.ts']
        : ['{lib,runtime,services,test/!(package)}/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/seed.ts'],
    // Generous, because they only guard against a hang: speed is the benchmarks' business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
    maxWorkers: 2,
  },
}));
