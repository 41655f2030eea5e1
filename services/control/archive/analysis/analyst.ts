import { once } from 'node:events';
import pLimit from 'p-limit';
import { NotFound } from '#lib/core/refusals';
import { InputError } from '#lib/core/input-error';
import { DocumentError } from '#lib/core/schema/problems';
import { TooOften } from '#runtime/network/rate-limit';
import { SpareThread } from '../exports/spare-thread.js';
import type { Answer, JobName, JobRequest, JobResult, Question } from './jobs.js';

const MAX_WAITING = 16;
/** In seconds. HTTP clients commonly give up after 300. */
const LONGEST = 280;
/** A job that nobody waits for has this long to end by itself, which spares the thread and what it has cached. */
const GRACE = 3;

/**
 * Answers questions that take seconds of arithmetic, one at a time, in a thread that starts when it is needed. They
 * hold up neither control nor the models that vehicles steer by.
 */
export class Analyst {
  private readonly inTurn = pLimit(1);
  private readonly thread: SpareThread;
  private isClosed = false;

  constructor(databaseUrl: string) {
    this.thread = new SpareThread(new URL('./analyst-thread.js', import.meta.url), databaseUrl);
  }

  /** `abandoned` fires when the caller has gone. */
  ask<Name extends JobName>(
    job: Name,
    campaign: string,
    request: JobRequest<Name>,
    abandoned: AbortSignal,
  ): Promise<JobResult<Name>> {
    if (this.inTurn.pendingCount >= MAX_WAITING)
      throw new TooOften(`${MAX_WAITING} analyses are waiting already.`, 10);
    return this.inTurn(async () => {
      if (abandoned.aborted || this.isClosed) throw new InputError('The request was abandoned.');
      const answer = await this.run({ job, campaign, request }, abandoned);
      if ('result' in answer) return answer.result as JobResult<Name>;
      if (answer.problems) throw new DocumentError(answer.problems);
      throw new { missing: NotFound, input: InputError, fault: Error }[answer.kind](answer.message);
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.thread.stop();
  }

  private async run(question: Question, abandoned: AbortSignal): Promise<Answer> {
    const worker = this.thread.acquire();
    const ending = new AbortController();
    const end = (reason: string, seconds: number): NodeJS.Timeout =>
      setTimeout(() => ending.abort(new InputError(reason)), 1000 * seconds).unref();
    const timers = [
      end(`This took over ${LONGEST} s. Ask for less, with platform, from and to, or fewer places.`, LONGEST),
    ];
    abandoned.addEventListener('abort', () => timers.push(end('The request was abandoned.', GRACE)), {
      signal: ending.signal,
    });
    const onExit = (): void => ending.abort(new Error('The analysis thread stopped.'));
    worker.once('exit', onExit).postMessage(question);
    try {
      return ((await once(worker, 'message', { signal: ending.signal })) as [Answer])[0];
    } catch (error) {
      const cause: unknown = ending.signal.reason ?? error;
      await this.thread.stop();
      throw cause;
    } finally {
      worker.off('exit', onExit);
      ending.abort();
      timers.forEach(clearTimeout);
      this.thread.release();
    }
  }
}
