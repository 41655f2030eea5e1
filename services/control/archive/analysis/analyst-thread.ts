import { parentPort, workerData } from 'node:worker_threads';
import { NotFound } from '#lib/core/refusals';
import { InputError, messageOf } from '#lib/core/input-error';
import { DocumentError } from '#lib/core/schema/problems';
import { Teardown } from '#runtime/service/teardown';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { openDatabase } from '#services/control/store/database/database';
import { Archive } from './archive.js';
import { type Answer, JOBS, type Question } from './jobs.js';

// Its connections close with the thread.
const database = await openDatabase(workerData as string, new Teardown());
accelerate();
let latest: Archive | undefined;

async function answer({ job, campaign, request }: Question): Promise<Answer> {
  try {
    latest = await Archive.open(database, campaign, latest);
    return { result: await JOBS[job](latest, request as never) };
  } catch (error) {
    if (!(error instanceof InputError))
      return { kind: 'fault', message: (error instanceof Error && error.stack) || messageOf(error) };
    const problems = error instanceof DocumentError ? error.problems : undefined;
    return { kind: error instanceof NotFound ? 'missing' : 'input', message: error.message, problems };
  }
}

parentPort?.on(
  'message',
  (question: Question) => void answer(question).then((each) => parentPort?.postMessage(each)),
);
