import { existsSync } from 'node:fs';
import { describe, it } from 'vitest';
import { howToInstall, isFromCondaForge, program, shared } from './needs.js';

/** `describe`, for tests that need 'shared' or a program of needs.ts. Without it they skip, or fail under CI=true. */
export function describeWith(need, title, body) {
  if (need === 'shared' ? existsSync(shared('data')) : program(need)) return describe(title, body);
  const lack =
    need === 'shared' ? 'needs the real data in ../shared' : `needs ${need}: ${howToInstall(need)}`;
  const isExcused =
    process.env.CI !== 'true' ||
    (need === 'shared' && process.env.WITHOUT_FIELD_DATA === 'true') ||
    (isFromCondaForge(need) && process.env.WITHOUT_CONDA_FORGE === 'true');
  if (isExcused) console.warn(`Skipped "${title}", which ${lack}`);
  return it.skipIf(isExcused)(`${title} (${lack})`, () => {
    throw new Error(`This test ${lack}`);
  });
}
