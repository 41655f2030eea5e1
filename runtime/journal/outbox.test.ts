import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { afterFile, scratch } from '#test/processes';
import { quietLog as log } from '#test/quiet-log';
import { Outbox } from './outbox.js';
import { Spool } from './spool.js';

/** A bus that loses everything. */
async function start(folder) {
  const link = { submitted: [] };
  const bus = {
    submit: async ({ id }) => void link.submitted.push(id),
    listen: async (hear) => ((link.hear = hear), { close() {} }),
  };
  const outbox = await Outbox.start({ bus, log }, await Spool.open(folder, log));
  afterFile(() => outbox.close());
  return Object.assign(link, { outbox });
}

it('keeps events across a restart and a damaged file, and submits them until they are settled', async () => {
  const folder = scratch();
  const first = await start(folder);
  await first.outbox.add(['a', 'b'].map((id) => Event.create({ id, campaign: 'c' })));
  await first.outbox.close();
  writeFileSync(join(folder, '000000000000000.events'), Buffer.from([10, 99, 1]));

  const second = await start(folder);
  await expect.poll(() => second.submitted).toEqual(['a', 'b']);
  second.hear({ campaign: 'other', settled: ['b'] });
  second.hear({ campaign: 'c', settled: ['a'] });
  await expect.poll(() => second.submitted).toEqual(['a', 'b', 'b']);
  second.hear({ campaign: 'c', settled: ['b'] });
  await expect.poll(() => readdirSync(folder)).toEqual(['000000000000000.events.damaged']);
});
