import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { messageOf } from '#lib/core/input-error';
import { runToEnd } from '#lib/core/numerics/job';
import { failedFit, fitTuning, type Tuned } from '#lib/field/auto/fit-tuning';
import type { TuningTask } from '#lib/field/auto/tuning-task';
import { packagePath } from '../package-root.js';

/** A fit of so few bins takes less than starting a thread does. */
const FEW_BINS = 40;

const inTurn = pLimit(1);

/** Fits in a thread that ends with the fit, one at a time. A fit that breaks, or is stopped, resolves as a failed one. */
export async function tune(task: TuningTask, stop: AbortSignal): Promise<Tuned> {
  try {
    if (task.bins.length <= FEW_BINS) return runToEnd(fitTuning(task));
    return await inTurn(async () => {
      stop.throwIfAborted();
      const worker = new Worker(packagePath('dist/bundle/tuning-thread.js'), { workerData: task });
      try {
        return ((await once(worker, 'message', { signal: stop })) as [Tuned])[0];
      } finally {
        await worker.terminate();
      }
    });
  } catch (error) {
    return failedFit(task, messageOf(error));
  }
}
