import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { collect } from '#runtime/network/rpc/collect';
import { at, fjord, open } from '#test/campaigns';
import { largestGap } from '#test/dense';
import { CampaignModels } from './campaign-models.js';
import { JournalModels } from './journal-models.js';

const document = { ...fjord(), fields: { salinity: { threshold: 28 } } };
const campaign = { ...(await open(document)), definitionSeq: 1 };
const readings = (from, to) =>
  Array.from({ length: to - from }, (_, j) => {
    const [k, east] = [from + j, 300 + 280 * Math.sin((from + j) / 7)];
    const salinity = 28 + 2 * Math.tanh((east - 300) / 100) + 0.1 * Math.sin(k * k);
    return {
      id: `${k}`,
      platform: 'auv-1',
      time: 30 * k,
      ...at(east, 4 * k),
      depth: 0.5,
      values: { salinity },
    };
  });

/** Two replicas on one journal, which stores an id once. What they submit waits until it is delivered. */
function setUp() {
  const [events, submitted, reads] = [[], [], []];
  const control = {
    snapshot: [],
    async *readEvents({ after }) {
      reads.push(after);
      yield { page: events.slice(after).map((event) => Event.encode(event).finish()) };
    },
    writeSnapshot: async (chunks) => (control.snapshot = await collect(chunks)),
    async *readSnapshot() {
      yield* control.snapshot;
    },
  };
  const context = { bus: { submit: async (event) => void submitted.push(event) }, log: console };
  const start = () => new CampaignModels(campaign, control, context);
  const replicas = [start(), start()];
  const store = (event) => {
    if (event.id && events.some(({ id }) => id === event.id)) return;
    events.push(Event.fromPartial({ ...event, seq: events.length + 1 }));
    for (const replica of replicas) replica.apply(events.at(-1));
  };
  const append = (kind, body) => store({ body: { $case: kind, [kind]: body } });
  const fit = async () => {
    for (const replica of replicas) replica.caughtUp();
    await expect.poll(() => submitted.length, { timeout: 30_000 }).toBe(2);
    return submitted.splice(0);
  };
  append('definition', { document: JSON.stringify(document) });
  return { replicas, events, reads, start, store, append, fit };
}

const mapOf = (model) => Object.values(model.map()).flatMap((values) => [...values]);
const salinity = (models) => models.fieldNamed('salinity');

it('gives replicas, a restart, the past and `explain` one map, and never reads the journal again for it', async () => {
  const { replicas, events, reads, start, store, append, fit } = setUp();
  const maps = new Map();
  for (const [from, to] of [
    [0, 3],
    [3, 60],
    [60, 140],
  ]) {
    append('readings', { items: readings(from, to) });
    const before = mapOf(salinity(replicas[0]).fused);
    const results = await fit();
    // Until the journal has the result, it changes nothing.
    expect(mapOf(salinity(replicas[0]).fused)).toEqual(before);
    maps.set(events.length, before);
    results.forEach(store);
    maps.set(events.length, mapOf(salinity(replicas[1]).fused));
    expect(largestGap(before, maps.get(events.length))).toBeGreaterThan(1e-3);
  }
  expect(events.filter(({ body }) => body.refit).map(({ body }) => body.refit.stage)).toEqual([
    'accepted',
    'accepted',
    'accepted',
  ]);
  expect([salinity(replicas[0]).field.auto.isFitted, reads]).toEqual([true, []]);

  const restarted = start();
  const explained = new JournalModels(campaign);
  for (const event of events) {
    restarted.apply(event);
    explained.apply(event);
    const expected = maps.get(event.seq);
    if (!expected) continue;
    const past = await replicas[0].past.at({ seq: event.seq, definitionSeq: 1 });
    const models = [
      salinity(restarted).fused,
      explained.fused('salinity'),
      past.models.fields.get('salinity').fused,
    ];
    for (const model of models) expect(largestGap(mapOf(model), expected)).toBeLessThan(1e-9);
  }
  expect(salinity(restarted).dueFit(undefined)).toEqual(salinity(replicas[0]).dueFit(undefined));
});

it('passes over a result that a rejection has overtaken, and fits again without those readings', async () => {
  const { replicas, store, append, fit } = setUp();
  append('readings', { items: readings(0, 20) });
  const stale = await fit();
  append('rejection', { id: 'r', platform: 'auv-1', from: 150, to: 1e9 });
  stale.forEach(store);
  await Promise.all(replicas.map((replica) => replica.settle()));
  expect(salinity(replicas[0]).field).toBe(campaign.fields[0]);
  (await fit()).forEach(store);
  expect(salinity(replicas[0]).field).not.toBe(campaign.fields[0]);
  expect(salinity(replicas[0]).dueFit(undefined).task.bins.length).toBeLessThanOrEqual(5);
});
