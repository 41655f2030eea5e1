import { collectDefaultMetrics, Counter, Registry } from 'prom-client';
import { sendProblem } from '#runtime/http-problems';
import type { Api, Services } from './api.js';

/** These need no token, and so say nothing about any campaign. */
export async function healthRoutes(app: Api, { database, bus }: Services): Promise<void> {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const events = new Counter({
    name: 'halocline_events_total',
    help: 'Events announced, by kind.',
    labelNames: ['kind'],
    registers: [registry],
  });
  const listener = await bus.listen((announcement) => {
    for (const { body } of announcement.events) events.inc({ kind: body?.$case ?? 'unknown' });
  });
  app.addHook('onClose', async () => listener.close());

  const schema = { tags: ['health'], security: [] };
  app.get('/healthz', { schema }, () => ({ status: 'ok' }));
  app.get('/readyz', { schema }, async (_, reply) => {
    if (!bus.isConnected()) return sendProblem(reply, 503, 'The bus is not connected.');
    const answers = await database.$queryRaw`SELECT 1`.then(
      () => true,
      () => false,
    );
    return answers ? { status: 'ready' } : sendProblem(reply, 503, 'The database is not answering.');
  });
  app.get('/metrics', { schema }, async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
