import { workerData } from 'node:worker_threads';
import { ModelServiceDefinition } from '#proto/model';
import { LocalBus } from '#runtime/journal/bus/local-bus';
import { routeRpc } from '#runtime/network/rpc/rpc-client';
import { inheritPlugins } from '#runtime/plugins/load-plugins';
import { createLog } from '#runtime/service/log';
import { Teardown } from '#runtime/service/teardown';
import { IN_PLACE } from '#runtime/work/chartroom';
import { answerJobs, giveWay } from '#runtime/work/jobs';
import { connectDatabase } from '#services/control/store/database/database';
import type { Api } from '#services/control/web/http/api';
import { buildApp } from '#services/control/web/http/build-app';
import { makeServices } from '../../services.js';
import type { Letter, OfficeSettings, Reply } from './office.js';

giveWay();
inheritPlugins();
const settings = workerData as OfficeSettings;
// Whatever it opens closes with the thread.
const teardown = new Teardown();
let modelAddress = '';
let app: Api | undefined;

async function start(): Promise<Api> {
  const { serviceToken, busName, logging, databaseUrl } = settings;
  const database = connectDatabase(databaseUrl, teardown);
  const model = routeRpc(ModelServiceDefinition, () => Promise.resolve(modelAddress), serviceToken, teardown);
  const parts = {
    database,
    model,
    bus: new LocalBus(busName),
    log: createLog('control', logging),
    chartroom: IN_PLACE,
  };
  return buildApp({ ...makeServices(parts, settings), isOffice: true });
}

answerJobs(async ({ method, url, headers, body, ...letter }: Letter): Promise<Reply> => {
  ({ modelAddress } = letter);
  app ??= await start();
  const answer = await app.inject({
    method: method as 'GET',
    url,
    // The sender's own framing and origin have been dealt with.
    headers: pick(headers, 'authorization', 'host', 'content-type', 'accept'),
    body: body && Buffer.from(body.buffer, body.byteOffset, body.length),
  });
  const kept = pick(
    answer.headers,
    'content-type',
    'content-disposition',
    'location',
    'retry-after',
    'www-authenticate',
  );
  return { status: answer.statusCode, headers: kept, body: new Uint8Array(answer.rawPayload) };
});

function pick<Value>(headers: Record<string, Value>, ...names: string[]): Record<string, Value> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.includes(name)));
}
