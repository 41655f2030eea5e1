import { once } from 'node:events';
import { parentPort, receiveMessageOnPort, Worker, workerData } from 'node:worker_threads';
import { openBus } from '#runtime/journal/bus/open-bus';
import { inheritPlugins } from '#runtime/plugins/load-plugins';
import { readEnvironment } from '#runtime/service/environment';
import { createLog, type Log, type LogSettings } from '#runtime/service/log';
import type { Endpoint } from '#runtime/network/rpc/rpc-server';
import type { ServiceContext } from '#runtime/service/service-context';
import type { Closable } from '#runtime/service/teardown';

export interface ThreadSettings extends Omit<
  ServiceContext,
  'bus' | 'log' | 'chartroom' | 'lane' | 'modelAddressOf'
> {
  natsUrl: string | undefined;
  busName: string;
  logging: LogSettings;
  modelRpc: Endpoint;
  lane: number;
  /** Those that it has so far. */
  campaigns: string[];
}

type ThreadData = ThreadSettings & { service: 'model' | 'planner' };

/** Runs a service off the main thread, and again if it dies. It holds nothing that the journal cannot rebuild. */
export async function startServiceThread(
  data: ThreadData,
  log: Log,
): Promise<Closable & { add: (campaign: string) => void }> {
  let isClosed = false;
  const spawn = (): Worker =>
    new Worker(new URL('./service-thread.js', import.meta.url), { workerData: data });
  const supervise = (): void => {
    worker.on('error', (err) =>
      log.error({ err }, `The ${data.service} service failed, and is being started again.`),
    );
    worker.on('exit', () =>
      setTimeout(() => {
        if (isClosed) return;
        worker = spawn();
        supervise();
      }, 1000).unref(),
    );
  };
  let worker = spawn();
  await once(worker, 'message');
  supervise();
  return {
    add: (campaign) => worker.postMessage(campaign),
    async close() {
      isClosed = true;
      await worker.terminate();
    },
  };
}

async function runService({
  service,
  natsUrl,
  busName,
  logging,
  modelRpc,
  lane,
  campaigns,
  ...addresses
}: ThreadData): Promise<void> {
  const log = createLog(service, logging);
  const has = (campaign: string): boolean => {
    // Read here, so that it knows of a campaign before any call about it.
    for (let news; parentPort && (news = receiveMessageOnPort(parentPort));)
      campaigns.push(news.message as string);
    return campaigns.includes(campaign);
  };
  const context = {
    ...addresses,
    lane: { number: lane, has },
    log,
    bus: await openBus(natsUrl, busName, log, readEnvironment().HALOCLINE_NATS_REPLICAS),
  };
  if (service === 'model') await (await import('#services/model/main')).startModel(context, modelRpc);
  else await (await import('#services/planner/main')).startPlanner(context);
}

if (parentPort) {
  inheritPlugins();
  await runService(workerData as ThreadData);
  parentPort.postMessage('started');
}
