import { expect, it } from 'vitest';
import { fieldReadings } from '#lib/campaign/field-readings';
import { createModel } from '#lib/field/create-model';
import { withParameters } from '#lib/field/fitting/parameters';
import { seededRandom } from '#lib/core/numerics/random';
import { Event } from '#proto/events';
import { collect } from '#runtime/network/rpc/collect';
import { at, box, fjord, open } from '#test/campaigns';
import { expectSame } from '#test/dense';
import { CampaignModels } from './campaign-models.js';

const document = fjord();
const campaign = { ...(await open(document)), definitionSeq: 1 };
const { uniform, normal } = seededRandom('service');

function observations(prefix, count, platform = 'auv-1', start = 0) {
  return Array.from({ length: count }, (_, k) => ({
    id: `${prefix}${k}`,
    platform,
    time: start + k,
    ...at(200 * uniform(), 200 * uniform()),
    depth: 0.5,
    values: { salinity: 28 + normal() },
  }));
}

function mapOf(items, field = campaign.fields[0]) {
  const model = createModel(field, campaign.chart.lattice, { isFused: true });
  model.assimilate(fieldReadings(campaign, 'salinity', items));
  return model.map();
}

/** A journal in memory, with the models that follow it. */
function setUp() {
  const [events, reads, warnings] = [[], [], []];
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
  const start = (settings = campaign) =>
    new CampaignModels(settings, control, { log: { warn: (text) => warnings.push(text) } });
  const models = start();
  const append = (kind, body) => {
    events.push(Event.fromPartial({ seq: events.length + 1, body: { $case: kind, [kind]: body } }));
    models.apply(events.at(-1));
  };
  append('definition', { document: JSON.stringify(document) });
  const save = async (items) => {
    append('readings', { items });
    models.caughtUp();
    await expect.poll(() => models.snapshots.seq).toBe(events.length);
  };
  return { models, append, save, start, control, events, reads, warnings };
}

const fused = (models) => models.fieldNamed('salinity').fused.map();

it('forgets replaced digests in one rebuild from a checkpoint, and answers meanwhile', async () => {
  const { models, append, save, reads } = setUp();
  const [early, digest, full] = [
    observations('e', 2000),
    observations('d', 6, 'auv-1', 3000),
    observations('f', 50, 'auv-1', 3000),
  ];
  await save(early);
  append('readings', { items: digest });
  append('readings', { items: full.slice(0, 20), replaces: ['d0', 'd1', 'd2'] });
  append('readings', { items: full.slice(20), replaces: ['d3', 'd4', 'd5'] });
  const rebuilt = models.settle();
  expect(models.isRebuilding).toBe(true);
  expectSame(fused(models), mapOf([...early, ...digest, ...full]));
  await rebuilt;
  expectSame(fused(models), mapOf([...early, ...full]));
  expect(reads).toEqual([2]);

  append('readings', { replaces: ['e7'] });
  await models.settle();
  expectSame(fused(models), mapOf([...early.toSpliced(7, 1), ...full]));
});

it('follows rejections, their lifting and revised flags, and keeps a model for each platform', async () => {
  const { models, append } = setUp();
  const [own, other] = [observations('a', 60), observations('b', 60, 'winch')];
  append('readings', { items: [...own, ...other] });
  const rejection = { id: '3', platform: 'winch', from: 10, to: 59 };
  append('rejection', rejection);
  await models.settle();
  expectSame(fused(models), mapOf([...own, ...other.slice(0, 10)]));
  expectSame(models.fieldNamed('salinity').of('winch').map(), mapOf(other.slice(0, 10)));

  append('rejection', { ...rejection, lifted: true });
  const quality = { findings: [{ quantity: 'salinity', test: 'spike', flag: 4 }] };
  append('revisions', { changes: [{ reading: { ...own[0], quality } }] });
  await models.settle();
  expectSame(fused(models), mapOf([...own.slice(1), ...other]));
});

it("keeps changed parameters until the field's own settings change", async () => {
  const { models, append } = setUp();
  const items = observations('a', 30);
  const values = { covariance: { sd: 3, range: { lateral: 90 } }, noise: 1 };
  append('readings', { items });
  append('parameters', { field: 'salinity', values: JSON.stringify(values) });
  append('definition', { document: JSON.stringify({ ...document, description: 'Unrelated.' }) });
  await models.settle();
  expectSame(fused(models), mapOf(items, withParameters(campaign.fields[0], values)));
  append('definition', { document: JSON.stringify(fjord({ field: { noise: 0.21 } })) });
  await models.settle();
  expectSame(fused(models), mapOf(items));
});

it('resumes from a snapshot, unless that is damaged or from other settings', async () => {
  const { models, append, save, start, control, events, warnings } = setUp();
  append('rejection', { id: '2', platform: 'winch', from: 0, to: 1e9 });
  await models.settle();
  await save(observations('a', 2000));
  append('readings', { items: [...observations('b', 40, 'auv-1', 1990), ...observations('c', 40, 'winch')] });

  const restarted = start();
  expect(await restarted.resume()).toBe(3);
  restarted.apply(events[3]);
  expectSame(fused(restarted), fused(models));
  expect(await start(await open(fjord({ alarms: { battery: 30 } }))).resume()).toBe(3);
  expect(await start(await open(fjord({ field: { noise: 0.3 } }))).resume()).toBe(0);
  control.snapshot = [{ chunk: control.snapshot[0].chunk.subarray(0, 99) }];
  expect(await start().resume()).toBe(0);
  expect(warnings).toEqual([expect.stringContaining('damaged')]);
});

/** Every value that can be reached from `root`, by its path. Matrices are left out, since they are worked out again. */
function valuesOf(root) {
  const [values, seen] = [{}, new Set()];
  const visit = (value, path) => {
    if (typeof value === 'function' || ArrayBuffer.isView(value) || seen.has(value)) return;
    if (value === undefined || path.endsWith('.arena')) return;
    if (typeof value !== 'object' || value === null)
      return void (values[path] = typeof value === 'number' ? Number(value.toPrecision(9)) : value);
    seen.add(value);
    const entries = value instanceof Map || value instanceof Set ? [...value] : value;
    for (const [key, inner] of Object.entries(entries)) visit(inner, `${path}.${key}`);
    seen.delete(value);
  };
  // Settings are the same objects in both, and large.
  for (const given of [root.campaign, root.campaign.chart.lattice, ...root.campaign.fields]) seen.add(given);
  visit(root.models, 'models');
  return values;
}

it.each([
  ['a given covariance', {}],
  ['auto', { covariance: 'auto' }],
])('with %s, a snapshot and the rest leave every field as the whole journal does', async (_, field) => {
  const settings = await open(fjord({ field }));
  const { append, start, events } = setUp();
  append('rejection', { id: '2', platform: 'winch', from: 0, to: 20 });
  for (const from of [0, 30])
    append('readings', {
      items: [...observations(`a${from}`, 60, 'auv-1', from), ...observations(`b${from}`, 30, 'winch', from)],
    });
  const [whole, restarted] = [start(settings), start(settings)];
  for (const event of events.slice(0, 3)) whole.apply(event);
  await whole.settle();
  await whole.snapshots.write({ models: whole.models.save(), filter: whole.filter.save() });
  expect(await restarted.resume()).toBe(3);
  for (const models of [whole, restarted]) models.apply(events[3]);
  expectSame(fused(restarted), fused(whole));
  expect(valuesOf(restarted)).toEqual(valuesOf(whole));
});

const keepOut = [box(250, 250, 350, 350), box(120, 120, 230, 230)];
it.each([
  ['an alarm limit', { alarms: { battery: 30 } }, []],
  ['a threshold', { field: { threshold: 27 } }, []],
  ['a keep-out', { area: { keepOut } }, []],
  ['a prior', { field: { prior: 29 } }, [0]],
  ['a spacing', { area: { spacing: 60 } }, [0]],
])('after a change of %s, gives the map of the whole journal', async (_, change, expectedReads) => {
  const { models, append, events, reads } = setUp();
  // Passes through the same cells go on across the change.
  const [early, late] = [observations('a', 300), observations('b', 300, 'auv-1', 300)];
  append('readings', { items: early });
  const next = await open(fjord(change));
  const definition = { document: JSON.stringify(next.document) };
  await models.redefine(
    next,
    Event.fromPartial({ seq: events.length + 1, body: { $case: 'definition', definition } }),
  );
  append('definition', definition);
  append('readings', { items: late });

  const whole = createModel(next.fields[0], next.chart.lattice, { isFused: true });
  whole.assimilate(fieldReadings(next, 'salinity', [...early, ...late]));
  expectSame(fused(models), whole.map());
  expect([reads, models.fieldNamed('salinity').field.threshold]).toEqual([
    expectedReads,
    next.fields[0].threshold,
  ]);
});
