import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { afterFile, scratch } from '#test/processes';
import { quietLog as log } from '#test/quiet-log';
import { Outbox } from './outbox.js';
import { Spool } from './spool.js';

/** A bus that loses everything, and a control that is down until `link.isUp`. */
async function start(folder, quota) {
  const link = { published: [], delivered: [], isUp: false };
  const bus = {
    submit: async (...events) => void link.published.push(...events.map(({ id }) => id)),
    listen: async (hear) => ((link.hear = hear), { close() {} }),
  };
  const control = {
    async submit({ events }) {
      if (!link.isUp) throw new Error('Control is down.');
      link.delivered.push(...events.map(({ id }) => id));
    },
  };
  const outbox = await Outbox.start({ bus, control, log }, await Spool.open(folder, log, quota));
  afterFile(() => outbox.close());
  return Object.assign(link, { outbox });
}

const event = (id, change) => Event.create({ id, campaign: 'c', ...change });

it('keeps events across a restart and a damaged file, and takes to control what the bus does not get settled', async () => {
  const folder = scratch();
  const first = await start(folder);
  await first.outbox.add([event('a'), event('b')]);
  await first.outbox.close();
  writeFileSync(join(folder, '000000000000000.events'), Buffer.from([10, 99, 1]));
  writeFileSync(join(folder, '000000000000007.events'), '');

  const second = await start(folder);
  await expect.poll(() => second.published).toEqual(['a', 'b']);
  second.hear({ campaign: 'other', settled: ['b'] });
  second.hear({ campaign: 'c', settled: ['a'] });
  second.isUp = true;
  await expect
    .poll(() => readdirSync(folder))
    .toEqual(['000000000000000.events.damaged', '000000000000007.events.damaged']);
  expect(second.delivered).toEqual(['b']);
});

it('over its quota acknowledges only what control takes, and holds a bounded amount in memory', async () => {
  const folder = scratch();
  const link = await start(folder, 4096);
  const { outbox } = link;
  await outbox.add([event('on disk')]);
  const large = (k) => event(`large ${k}`, { vehicle: 'x'.repeat(900_000) });
  for (let k = 0; k < 50; k++) await expect(outbox.add([large(k)])).rejects.toThrow('spool is full');
  await expect(outbox.add([event('stage', { body: { $case: 'stage', stage: {} } })])).rejects.toThrow();
  expect(readdirSync(folder)).toHaveLength(1);

  link.isUp = true;
  await expect.poll(() => link.delivered).toEqual(expect.arrayContaining(['on disk', 'large 30', 'stage']));
  expect(link.delivered).not.toContain('large 49');
  await expect.poll(() => outbox.whyFull()).toBeUndefined();
  await outbox.add([large(50)]);
  expect(link.delivered).toContain('large 50');
});
