// Its jobs spin until their gates open, as arithmetic that never yields would.
import { expect, it } from 'vitest';
import { afterFile } from '#test/after-file';
import { Overdue, Workshop } from './workshop.js';

const SOURCE = `import { parentPort } from 'node:worker_threads';
  parentPort.on('message', ({ gate, name }) => {
    while (gate && Atomics.load(gate, 0) === 0) Atomics.wait(gate, 0, 0, 10);
    parentPort.postMessage({ result: name });
  });`;

function open() {
  const workshop = new Workshop(new URL(`data:text/javascript,${encodeURIComponent(SOURCE)}`));
  afterFile(() => workshop.close());
  const done = [];
  const run = (owner, name, gate, job) =>
    workshop.run({ owner, seconds: 100, ...job }, async (ask) => void done.push(await ask({ gate, name })));
  return { run, done };
}
const closedGate = () => new Int32Array(new SharedArrayBuffer(4));

it("serves another owner while one's job is held open, and that one's next job only afterwards", async () => {
  const [{ run, done }, gate] = [open(), closedGate()];
  const held = [run('a', 'held', gate), run('a', 'next')];
  await run('b', 'other');
  Atomics.store(gate, 0, 1);
  await Promise.all(held);
  expect(done).toEqual(['other', 'held', 'next']);
});

it('gives a thread that comes free to whoever has not just had one', async () => {
  const [{ run, done }, gates] = [open(), [0, 1, 2, 3].map(closedGate)];
  const held = gates.map((gate, k) => run(`owner ${k}`, `held ${k}`, gate));
  const queued = [run('owner 0', 'again'), run('newcomer', 'first')];
  await new Promise((resolve) => setTimeout(resolve, 300));
  Atomics.store(gates[0], 0, 1);
  await Promise.all(queued);
  expect(done).toEqual(['held 0', 'first', 'again']);
  for (const gate of gates) Atomics.store(gate, 0, 1);
  await Promise.all(held);
});

it('stops a job that is overdue or abandoned, drops one that was waiting, and goes on', async () => {
  const { run, done } = open();
  await expect(run('a', 'endless', closedGate(), { seconds: 0.2 })).rejects.toThrow(Overdue);
  const caller = new AbortController();
  const jobs = [closedGate(), undefined].map((gate) =>
    run('a', 'unwanted', gate, { abandoned: caller.signal }),
  );
  setTimeout(() => caller.abort(), 100);
  await Promise.all(jobs.map((job) => expect(job).rejects.toThrow('abandoned')));
  await run('a', 'after');
  expect(done).toEqual(['after']);
});
