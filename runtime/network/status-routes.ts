import type { Environment } from '../service/environment.js';
import { sendProblem } from './http-problems.js';
import { createHttpServer, type HttpServer } from './http-server.js';
import type { Log } from '../service/log.js';
import { metrics, servedMetrics } from '../service/metrics.js';
import { listenError } from '../system/ports.js';
import type { Closable } from '../service/teardown.js';
import { readTls } from './tls.js';

export interface Ready {
  /** Why the service cannot do all of its job just now, or undefined if it can. */
  whyNotReady: () => Promise<string | undefined> | string | undefined;
}

/** These need no token, and so say nothing about any campaign. */
export function statusRoutes(app: HttpServer, { whyNotReady }: Ready): void {
  const registry = servedMetrics();
  const schema = { tags: ['health'], security: [] };
  app.get('/healthz', { schema }, () => ({ status: 'ok' }));
  app.get('/readyz', { schema }, async (_, reply) => {
    const reason = await whyNotReady();
    return reason ? sendProblem(reply, 503, reason) : { status: 'ready' };
  });
  app.get('/metrics', { schema }, async (_, reply) => {
    metrics.ready.set((await whyNotReady()) ? 0 : 1);
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}

/** Serves those alone, on HALOCLINE_STATUS_PORT. */
export async function serveStatus(service: Ready, env: Environment, log: Log): Promise<Closable> {
  const { HALOCLINE_HOST: host, HALOCLINE_STATUS_PORT: port = 0 } = env;
  const app = createHttpServer(log, 1024, { tls: readTls(env) });
  statusRoutes(app, service);
  await app
    .listen({ host, port })
    .catch((error: unknown) => Promise.reject(listenError(error, host, port, 'HALOCLINE_STATUS_PORT')));
  return { close: () => app.close() };
}
