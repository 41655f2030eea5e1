// Runs before each test file, also where files share their modules.
import fc from 'fast-check';
import { afterAll } from 'vitest';
import { cleanUp } from './after-file.js';

fc.configureGlobal({ seed: 20_210_527, numRuns: 100 });
afterAll(cleanUp);
