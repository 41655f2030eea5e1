import { setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { InputError, messageOf } from '#lib/core/input-error';
import { Conflict, NotFound } from '#lib/core/refusals';
import { DocumentError, type Problem } from '#lib/core/schema/problems';

const REFUSALS = { NotFound, Conflict, InputError };

export type Answer =
  | { result: unknown }
  | { error: keyof typeof REFUSALS | undefined; message: string; problems?: readonly Problem[] };

/** For a workshop's thread: answers each question that it is sent. */
export function answerJobs(work: (question: never) => unknown): void {
  const answer = async (question: never): Promise<Answer> => {
    try {
      return { result: await work(question) };
    } catch (error) {
      const kind = (Object.keys(REFUSALS) as (keyof typeof REFUSALS)[]).find(
        (name) => error instanceof REFUSALS[name],
      );
      const message = !kind && error instanceof Error ? (error.stack ?? error.message) : messageOf(error);
      return { error: kind, message, problems: error instanceof DocumentError ? error.problems : undefined };
    }
  };
  parentPort?.on(
    'message',
    (question: unknown) => void answer(question as never).then((each) => parentPort?.postMessage(each)),
  );
}

/** Throws what the thread threw. */
export function resultOf(answer: Answer): unknown {
  if ('result' in answer) return answer.result;
  if (answer.problems) throw new DocumentError(answer.problems);
  throw new (answer.error ? REFUSALS[answer.error] : Error)(answer.message);
}

/** Lets the thread that carries commands have a busy processor first. Only Linux gives each thread a priority. */
export function giveWay(): void {
  try {
    if (process.platform === 'linux') setPriority(5);
  } catch {
    // The whole process has a lower one already.
  }
}
