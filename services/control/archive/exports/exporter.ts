import { on } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import type { ExportOrder } from './export-files.js';
import { SpareThread } from './spare-thread.js';

/** What the thread sends back: a chunk each time that one is asked for, and then the end. */
export type Delivery = { chunk: Uint8Array } | { error: string | undefined };

/** Reads and formats exports in a thread of their own, so that the main one only passes bytes on. */
export class Exporter {
  private readonly thread: SpareThread;

  constructor(databaseUrl: string) {
    this.thread = new SpareThread(new URL('./export-thread.js', import.meta.url), databaseUrl);
  }

  /** `abandoned` fires when the caller has gone. */
  async *chunksOf(order: ExportOrder, abandoned: AbortSignal): AsyncGenerator<Uint8Array> {
    const { port1: port, port2 } = new MessageChannel();
    const broken = new AbortController();
    const stop = (): void => broken.abort();
    const deliveries = on(port.once('close', stop), 'message', { signal: broken.signal }) as AsyncIterable<
      [Delivery]
    >;
    this.thread.acquire().postMessage({ order, port: port2 }, [port2]);
    abandoned.addEventListener('abort', stop);
    try {
      for await (const [delivery] of deliveries) {
        if ('chunk' in delivery) {
          port.postMessage('next');
          yield delivery.chunk;
        } else if (delivery.error) throw new Error(delivery.error);
        else return;
      }
    } catch (error) {
      if (!abandoned.aborted) throw error;
    } finally {
      port.close();
      this.thread.release();
    }
  }

  close(): Promise<void> {
    return this.thread.stop();
  }
}
