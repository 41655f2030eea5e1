import { setTimeout as sleep } from 'node:timers/promises';
import { metrics } from '#runtime/service/metrics';
import { statusRoutes } from '#runtime/network/status-routes';
import type { Api, Services } from './api.js';

/** Milliseconds. A database that has hung is as bad as one that is down. */
const PATIENCE = 3000;

export async function whyControlNotReady({ database, bus, troubles }: Services): Promise<string | undefined> {
  const filling = troubles.describe('storage');
  if (filling) return filling;
  const asking = database.$queryRaw`SELECT 1`.then(Boolean, () => false);
  if (!(await Promise.race([asking, sleep(PATIENCE, false, { ref: false })])))
    return 'The database is not answering.';
  return bus.isConnected() ? undefined : 'The bus is not connected.';
}

export function healthRoutes(app: Api, services: Services): void {
  statusRoutes(app, { whyNotReady: () => whyControlNotReady(services) });
  app.addHook('onResponse', ({ method, routeOptions: { url } }, { statusCode, elapsedTime }, done) => {
    if (url?.startsWith('/api/'))
      metrics.requests.observe({ method, route: url, status: statusCode }, elapsedTime / 1000);
    done();
  });
}
