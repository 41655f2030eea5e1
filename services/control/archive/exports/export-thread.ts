import { once } from 'node:events';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '#lib/core/input-error';
import { Teardown } from '#runtime/service/teardown';
import { openDatabase } from '#services/control/store/database/database';
import { exportFile, type ExportOrder } from './export-files.js';
import type { Delivery } from './exporter.js';

// Its connections close with the thread.
const database = await openDatabase(workerData as string, new Teardown());

async function deliver({ order, port }: { order: ExportOrder; port: MessagePort }): Promise<void> {
  const closed = new AbortController();
  const { signal } = closed;
  // A port hears that it is closed only while it is listening.
  port.on('message', () => undefined).once('close', () => closed.abort());
  const send = (delivery: Delivery): void => port.postMessage(delivery);
  try {
    for await (const chunk of await exportFile(database, order, signal)) {
      send({ chunk: typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk });
      await once(port, 'message', { signal });
    }
    send({ error: undefined });
  } catch (error) {
    send({ error: messageOf(error) });
  }
}

parentPort?.on('message', (message: Parameters<typeof deliver>[0]) => void deliver(message));
