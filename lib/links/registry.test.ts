import { expect, it, vi } from 'vitest';
import { z } from 'zod';
import { campaignSchema } from '#lib/campaign/campaign-schema';
import { linkInUse } from '#lib/fleet/alarms/contact';
import { at, fjord, open } from '#test/campaigns';
import { LinkedShore } from '#test/linked-shore';
import { LINK_KINDS } from './registry.js';

// All that a new kind takes: an acoustic modem that speaks JSON, as one more entry in the registry.
vi.mock('./registry.js', async (original) => {
  const { z } = await import('zod');
  const { strictObject } = await import('#lib/core/schema/strict-object');
  const { LIVE_STREAM } = await import('./link-kind.js');
  const acoustic = {
    schema: strictObject({
      type: z.literal('acoustic'),
      node: z.int(),
      listenOnly: z.boolean().default(false),
    }),
    abilities: ({ listenOnly }) => ({ ...LIVE_STREAM, worksUnderWater: true, steers: !listenOnly }),
    address: ({ node }) => `acoustic ${node}`,
    open({ node }, { name, state, reporter, now }, { network }) {
      const received = (bytes) => {
        const { place, salinity, plan, stage } = JSON.parse(Buffer.from(bytes).toString());
        reporter.link(true, 'The modem answers.');
        reporter.fix(place);
        reporter.reading({ ...place, id: `ping/${place.time}`, platform: state.name, values: { salinity } });
        reporter.evidence(now(), ({ id }) => (id === plan ? { stage, reason: 'It says so.' } : 'absent'));
      };
      const wire = network({ transport: 'tcp', host: 'modem', port: node }, { received });
      return {
        name,
        obstacle: () => undefined,
        send: ({ id, waypoints }) => wire.send(Buffer.from(JSON.stringify({ id, waypoints }))),
        deliverableUntil: (_, sentAt) => sentAt + 5,
        tick: () => undefined,
        close: () => wire.close(),
      };
    },
  };
  return { LINK_KINDS: [...(await original()).LINK_KINDS, acoustic] };
});

async function setUp(link) {
  const shore = new LinkedShore(await open(fjord({ vehicle: { link, control: 'manual' } })));
  const ping = (seconds, north, depth, more) => {
    const place = { time: (shore.now += seconds), ...at(100, north), depth };
    shore.receive(Buffer.from(JSON.stringify({ place, salinity: 30 + depth, ...more })));
    return shore.settle();
  };
  await ping(1, 100, 0);
  const command = shore.order({ id: 'a', type: 'goto', waypoints: [{ ...at(100, 450), depth: 1 }] }, 60);
  await ping(1, 100, 0);
  return { shore, ping, command };
}

it('a new kind is in the schema and its messages, and is checked like the rest', async () => {
  const { properties } = z.toJSONSchema(campaignSchema(LINK_KINDS), { io: 'input' }).properties.vehicles
    .items;
  expect(properties.link.oneOf.at(-1).required).toEqual(['type', 'node']);
  const refusal = (vehicle) => open(fjord({ vehicle })).catch(({ message }) => message);
  const link = { type: 'acoustic', node: 3 };
  expect(await refusal({ link: { type: 'acustic' } })).toContain('Did you mean "acoustic"?');
  expect(await refusal({ link: { ...link, nod: 1 } })).toContain('Did you mean "node"?');
  expect(await refusal({ links: [link, link] })).toContain('links[1]: is also a link of auv-1.');
});

it('its fixes and readings reach the journal, and a command goes out by it and is done', async () => {
  const { shore, ping, command } = await setUp({ type: 'acoustic', node: 3 });
  await ping(100, 250, 1, { plan: 'a', stage: 'executing' });
  await ping(140, 450, 1, { plan: 'a', stage: 'done' });
  expect(shore.written.map((bytes) => JSON.parse(bytes))).toEqual([
    { id: 'a', waypoints: command.waypoints },
  ]);
  expect(command.history.slice(-3)).toMatchObject([
    { stage: 'sent', link: 'acoustic' },
    { stage: 'executing' },
    { stage: 'done' },
  ]);
  expect(shore.readings.map(({ values }) => values.salinity)).toEqual([30, 30, 31, 31]);
  expect(shore.state.fix).toMatchObject({ ...at(100, 450), depth: 1 });
  expect(linkInUse(shore.member)).toBe('acoustic');
});

it('since it works under water, a dive does not excuse silence', async () => {
  const { shore, ping } = await setUp({ type: 'acoustic', node: 3 });
  await ping(1, 101, 1, { plan: 'a', stage: 'executing' });
  expect(shore.alarms('overdue', shore.now + 130)).toHaveLength(1);
});

it('set not to steer, it carries no command', async () => {
  const { shore, ping, command } = await setUp({ type: 'acoustic', node: 3, listenOnly: true });
  await ping(70, 100, 0);
  expect(shore.written).toEqual([]);
  expect(command.history.at(-1).reason).toContain('no link that carries commands');
});
