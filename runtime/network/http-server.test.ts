import { expect, it } from 'vitest';
import { quietLog } from '#test/quiet-log';
import { createHttpServer } from './http-server.js';
import { RateLimit } from './rate-limit.js';

it('answers the request in hand before it closes', async () => {
  const app = createHttpServer(quietLog, 1024);
  let closing;
  app.get('/', async () => {
    closing = app.close();
    await new Promise((resolve) => setTimeout(resolve, 100));
    return { done: true };
  });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  expect(await (await fetch(url)).json()).toEqual({ done: true });
  await closing;
});

it('refuses one caller over its rate, says for how long, and lets another in', async () => {
  const app = createHttpServer(quietLog, 1024);
  const limit = new RateLimit(2, 600, 'Too many.');
  app.get('/:caller', ({ params }) => limit.spend(params.caller).then(() => ({})));
  const answers = [];
  for (const caller of 'aaab') answers.push(await app.inject(`/${caller}`));
  expect(answers.map(({ statusCode }) => statusCode)).toEqual([200, 200, 429, 200]);
  expect(answers[2].json().detail).toBe(`Too many. Try again in ${answers[2].headers['retry-after']} s.`);
});
