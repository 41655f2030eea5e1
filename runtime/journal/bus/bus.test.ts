import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Event } from '#proto/events';
import { describeWith } from '#test/describe-with';
import { afterFile, startNats } from '#test/processes';
import { quietLog } from '#test/quiet-log';
import { openBus } from './open-bus.js';

const event = (id, change = {}) => Event.create({ id, campaign: 'a.> *', ...change });
const ids = (count) => Array.from({ length: count }, (_, k) => String(k));

/** What every bus must do. */
function contract(serverUrl) {
  async function parties(count, name = randomUUID()) {
    const url = await serverUrl();
    const buses = [];
    while (buses.length < count) buses.push(await openBus(url, name, quietLog));
    afterFile(() => Promise.all(buses.map((bus) => bus.close())));
    return buses;
  }
  async function collect(bus) {
    const seen = [];
    const consumer = await bus.consume(async (events) => void seen.push(...events.map(({ id }) => id)));
    return { seen, consumer };
  }

  it('delivers events whole and in order, including those from before the consumer', async () => {
    const [sender, control] = await parties(2);
    const first = event('first', { time: 1.5, body: { $case: 'status', status: { battery: 0 } } });
    await sender.submit(first);
    const seen = [];
    await control.consume(async (events) => void seen.push(...events));
    await expect.poll(() => seen).toEqual([first]);
    for (const id of ids(300)) await sender.submit(event(id));
    await expect.poll(() => seen.slice(1).map(({ id }) => id)).toEqual(ids(300));
  });

  it('delivers a batch again until it is accepted', async () => {
    const [bus] = await parties(1);
    const attempts = [];
    await bus.consume(async ([{ id }]) => {
      if (attempts.push(id) < 3) throw new Error('The database is down.');
    });
    await bus.submit(event('x'));
    await expect.poll(() => attempts).toEqual(['x', 'x', 'x']);
  });

  it('gives a new consumer what the last one failed on, and not what it accepted', async () => {
    const [sender, old, next] = await parties(3);
    const tried = [];
    const consumer = await old.consume(async ([{ id }]) => {
      tried.push(id);
      if (id === 'failed') throw new Error('Stopping.');
    });
    for (const id of ['accepted', 'failed']) {
      await sender.submit(event(id));
      await expect.poll(() => tried).toContain(id);
    }
    await consumer.close();
    const { seen } = await collect(next);
    await expect.poll(() => seen).toEqual(['failed']);
  });

  it('announces to every listener, the announcer too, until it stops listening', async () => {
    const buses = await parties(2);
    const heard = [[], []];
    const listeners = await Promise.all(buses.map((bus, k) => bus.listen(({ head }) => heard[k].push(head))));
    const announce = (head) => buses[0].announce({ campaign: 'c', head, events: [], settled: [] });
    announce(1);
    await expect.poll(() => heard).toEqual([[1], [1]]);
    await listeners[0].close();
    announce(2);
    await expect.poll(() => heard).toEqual([[1], [1, 2]]);
  });

  it('keeps buses of different names apart', async () => {
    const [[ours], [theirs]] = [await parties(1), await parties(1)];
    const { seen } = await collect(ours);
    await theirs.submit(event('theirs'));
    await ours.submit(event('ours'));
    await expect.poll(() => seen).toEqual(['ours']);
  });

  it('refuses a message over the limit', async () => {
    const [bus] = await parties(1);
    await expect(bus.submit(event('x'.repeat(1_000_001)))).rejects.toThrow(/over the limit/);
  });
}

describe('the in-process bus', () => contract(() => undefined));

describeWith('nats', 'the NATS bus', () => {
  let server;
  contract(async () => (await (server ??= startNats())).url);
});
