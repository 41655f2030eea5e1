import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';

/** Milliseconds. */
const GRACE = 5000;

/** Lets the requests in hand finish before a closing server cuts its connections. New ones get 503 meanwhile. */
export function drainOnClose(app: FastifyInstance): void {
  let inHand = 0;
  app.addHook('onRequest', (_request, reply, done) => {
    inHand++;
    reply.raw.once('close', () => inHand--);
    done();
  });
  app.addHook('preClose', async () => {
    for (const end = performance.now() + GRACE; inHand > 0 && performance.now() < end;) await sleep(20);
  });
}
