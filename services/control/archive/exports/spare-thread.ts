import { Worker } from 'node:worker_threads';

/** Milliseconds. */
const IDLE = 300_000;

/** A worker thread that starts when it is needed, and gives its memory back after a while without work. */
export class SpareThread {
  private worker: Worker | undefined;
  private users = 0;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly module: URL,
    private readonly workerData: unknown,
  ) {}

  /** Each call needs its `release`. */
  acquire(): Worker {
    clearTimeout(this.idle);
    this.users++;
    if (this.worker) return this.worker;
    const worker = new Worker(this.module, { workerData: this.workerData }).setMaxListeners(0);
    // Those who are using it hear of a failure too. The next to come starts another.
    return (this.worker = worker.on('error', () => this.worker === worker && (this.worker = undefined)));
  }

  release(): void {
    if (--this.users === 0) this.idle = setTimeout(() => void this.stop(), IDLE).unref();
  }

  async stop(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }
}
