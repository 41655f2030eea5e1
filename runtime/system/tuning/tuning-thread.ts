// One fit of `auto`, away from the thread that answers planners.
import { constants, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { runToEnd } from '#lib/core/numerics/job';
import { fitTuning } from '#lib/field/auto/fit-tuning';
import type { TuningTask } from '#lib/field/auto/tuning-task';
import { accelerate } from '../openblas/accelerate.js';

try {
  // Only on Linux does this leave the process's other threads as they are.
  if (process.platform === 'linux') setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // The process has a lower priority already.
}
accelerate();
parentPort?.postMessage(runToEnd(fitTuning(workerData as TuningTask)));
