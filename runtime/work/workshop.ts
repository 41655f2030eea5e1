import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { InputError } from '#lib/core/input-error';
import { Unavailable } from '#runtime/service/unavailable';
import { type Answer, resultOf } from './jobs.js';

export interface Job {
  /** Jobs of one owner take turns, so that no owner has more than one thread. */
  owner: string;
  /** From when it starts. */
  seconds: number;
  /** Fires when nobody waits for it any more. */
  abandoned?: AbortSignal;
}

/** Puts a question to the thread that a job has been given. */
export type Ask = (question: unknown) => Promise<unknown>;

/** The job took too long, and its thread was stopped. */
export class Overdue extends InputError {}

interface Bench {
  worker: Worker;
  /** Whose job it has, or last had, and whose data it may still hold. */
  owner: string;
  isBusy: boolean;
  idle?: NodeJS.Timeout;
}

interface Waiting {
  owner: string;
  since: number;
  start: (bench: Bench | Error) => void;
}

const MAX_THREADS = 4;
const MAX_WAITING = 500;
/**
 * Milliseconds: for which a job waits for a busy thread before another is started, for which an abandoned one may run
 * on and so spare its thread, and after which an idle thread gives its memory back.
 */
const [PATIENCE, GRACE, IDLE] = [100, 1000, 300_000];

/** Threads for work whose cost grows with a user's input. A job has a deadline, can be cancelled, and waits its turn. */
export class Workshop {
  private readonly benches = new Set<Bench>();
  private waiting: Waiting[] = [];
  private kept = 0;
  private isClosed = false;

  constructor(
    private readonly module: URL,
    private readonly workerData?: unknown,
  ) {}

  /** Starts a thread before it is needed, and keeps one from then on. */
  warmUp(): void {
    this.kept = 1;
    if (this.benches.size === 0) this.spawn();
  }

  async run<T>({ owner, seconds, abandoned }: Job, work: (ask: Ask) => Promise<T>): Promise<T> {
    const bench = await this.turnOf(owner, abandoned);
    const { worker } = bench;
    const ending = new AbortController();
    const { signal } = ending;
    const overdue = (): void => ending.abort(new Overdue(`This took over ${seconds} s, and was stopped.`));
    const timers = [setTimeout(overdue, 1000 * seconds)];
    const giveUp = (): void => void timers.push(setTimeout(() => ending.abort(abandonment()), GRACE));
    abandoned?.addEventListener('abort', giveUp, { signal });
    const onExit = (): void =>
      ending.abort(new Unavailable('The thread that had this job stopped. Try again.'));
    worker.once('exit', onExit);
    try {
      return await work(async (question) => {
        worker.postMessage(question);
        const [answer] = (await once(worker, 'message', { signal }).catch((error: unknown) => {
          void this.stop(bench);
          throw signal.reason ?? error;
        })) as [Answer];
        return resultOf(answer);
      });
    } finally {
      worker.off('exit', onExit);
      timers.forEach(clearTimeout);
      ending.abort();
      this.release(bench);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const { start } of this.waiting.splice(0)) start(stopping());
    await Promise.all(Array.from(this.benches, (bench) => this.stop(bench)));
  }

  private turnOf(owner: string, abandoned: AbortSignal | undefined): Promise<Bench> {
    if (this.isClosed) throw stopping();
    if (abandoned?.aborted) throw abandonment();
    if (this.waiting.filter((job) => job.owner === owner).length >= MAX_WAITING)
      throw new Unavailable(`${MAX_WAITING} such requests are waiting already. Try again shortly.`);
    return new Promise((resolve, reject) => {
      const start: Waiting['start'] = (bench) => (bench instanceof Error ? reject(bench) : resolve(bench));
      const job = { owner, since: performance.now(), start };
      abandoned?.addEventListener('abort', () => {
        this.waiting = this.waiting.filter((other) => other !== job);
        start(abandonment());
      });
      this.waiting.push(job);
      this.assign();
    });
  }

  private assign(): void {
    for (const job of [...this.waiting]) {
      const benches = [...this.benches];
      if (benches.some(({ owner, isBusy }) => isBusy && owner === job.owner)) continue;
      const free = benches.filter(({ isBusy }) => !isBusy);
      const isDue = benches.length === 0 || performance.now() - job.since >= PATIENCE;
      const bench =
        free.find(({ owner }) => owner === job.owner) ??
        free.at(0) ??
        (isDue && benches.length < MAX_THREADS ? this.spawn() : undefined);
      if (!bench) {
        if (!isDue) setTimeout(() => this.assign(), PATIENCE).unref();
        return;
      }
      clearTimeout(bench.idle);
      Object.assign(bench, { owner: job.owner, isBusy: true });
      this.waiting = this.waiting.filter((other) => other !== job);
      job.start(bench);
    }
  }

  /** Its owner's other jobs go to the back, so that a long queue of one keeps nobody else waiting. */
  private release(bench: Bench): void {
    bench.isBusy = false;
    bench.idle = setTimeout(() => this.benches.size > this.kept && void this.stop(bench), IDLE).unref();
    const isOwn = ({ owner }: Waiting): number => Number(owner === bench.owner);
    this.waiting.sort((a, b) => isOwn(a) - isOwn(b));
    this.assign();
  }

  private spawn(): Bench {
    const worker = new Worker(this.module, { workerData: this.workerData });
    const bench = { worker, owner: '', isBusy: false };
    // A job hears of its own thread's failure. The next starts another.
    worker.on('error', () => this.benches.delete(bench)).on('exit', () => this.benches.delete(bench));
    this.benches.add(bench);
    return bench;
  }

  private async stop(bench: Bench): Promise<void> {
    this.benches.delete(bench);
    await bench.worker.terminate();
  }
}

function abandonment(): Error {
  return new InputError('The request was abandoned.');
}

function stopping(): Error {
  return new Unavailable('The service is stopping.');
}
