import { randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { openBus } from '#runtime/journal/bus/open-bus';
import { environmentSchema } from '#runtime/service/environment';
import { Teardown } from '#runtime/service/teardown';
import { freePort, LOOPBACK as host } from '#runtime/system/ports';
import { ChartThreads } from '#runtime/work/chartroom';
import { startControl } from '#services/control/main';
import { startGateway } from '#services/gateway/main';
import { startModel } from '#services/model/main';
import { afterFile } from './after-file.js';
import { startDatabase } from './database.js';
import { client, scratch, TOKEN } from './processes.js';

/**
 * Control and the model in this process, with one campaign. Requests go in by `inject`, and no HTTP port is open.
 * Heavy work is done in place, unless it `hasThreads`.
 */
export async function inProcess(document, { hasThreads = false, databaseUrl } = {}) {
  const database = databaseUrl ? { url: databaseUrl } : await startDatabase();
  const teardown = new Teardown();
  afterFile(() => teardown.close());
  const [rpc, modelRpc] = [await freePort(), await freePort()].map((port) => ({ host, port }));
  const logged = [];
  const log = pino({}, { write: (line) => logged.push(line) });
  const context = {
    log,
    bus: teardown.add(await openBus(undefined, randomUUID(), log)),
    chartroom: hasThreads ? teardown.add(new ChartThreads()) : undefined,
    serviceToken: 'between-services',
    controlAddress: `${host}:${rpc.port}`,
    modelAddress: `${host}:${modelRpc.port}`,
  };
  const options = {
    env: environmentSchema.parse({}),
    tokens: { admin: TOKEN },
    isAlone: true,
    simulateNew: false,
  };
  const control = teardown.add(await startControl(context, { ...options, databaseUrl: database.url, rpc }));
  teardown.add(await startModel(context, modelRpc));

  const url = 'http://halocline.test';
  async function fetch(address, { method = 'GET', headers, body } = {}) {
    const { pathname, search, host: authority } = new URL(address);
    const answer = await control.app.inject({
      ...{ method, url: pathname + search, body },
      // What `fetch` would add.
      headers: {
        host: authority,
        ...(typeof body === 'string' && { 'content-type': 'text/plain' }),
        ...headers,
      },
    });
    const content = answer.statusCode === 204 ? null : answer.rawPayload;
    return new Response(content, { status: answer.statusCode, headers: answer.headers });
  }
  const api = client(url, TOKEN, fetch);
  const created = await api.post('campaigns', document);
  if (created.status !== 201) throw new Error(created.body.detail);
  return {
    url,
    fetch,
    api,
    logged,
    database,
    services: control.services,
    as: (token) => client(url, token, fetch),
    /** Adds a gateway. Resolves to the URL at which vehicles call it, once one of them has such a link. */
    async withGateway(settings = {}) {
      const port = await freePort();
      const env = environmentSchema.parse({ HALOCLINE_LINK_PORT: String(port), ...settings });
      teardown.add(await startGateway(context, { dataDirectory: scratch(), env }));
      return `http://${host}:${port}/links/v1`;
    },
    /** For what only a socket can show. Resolves to the address. */
    listen: async () => `http://${host}:${await control.listen({ host, port: 0 }, '')}`,
  };
}
