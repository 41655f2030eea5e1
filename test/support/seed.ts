import fc from 'fast-check';

fc.configureGlobal({ seed: 20_210_527, numRuns: 100 });
