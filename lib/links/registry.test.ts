import { expect, it, vi } from 'vitest';
import { z } from 'zod';
import { campaignSchema } from '#lib/campaign/campaign-schema';
import { admitEvent } from '#lib/fleet/admit-event';
import { linkInUse } from '#lib/fleet/alarms/contact';
import { fleetConditions } from '#lib/fleet/alarms/fleet-conditions';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Fleet } from '#lib/fleet/fleet';
import { Ledger } from '#lib/fleet/ledger';
import { Command } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { openLinks } from './open-links.js';
import { LINK_KINDS } from './registry.js';
import { VehicleChannel } from './vehicle-channel.js';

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
  const campaign = await open(fjord({ vehicle: { link, control: 'manual' } }));
  const fleet = new Fleet(campaign);
  const member = fleet.members.get('auv-1');
  const world = { now: 1.8e9, fleet, member, journal: [], heard: [] };
  const write = (change) => {
    const ledger = new Ledger(fleet, world.now);
    const result = change(ledger);
    world.journal.push(...ledger.events);
    return result;
  };
  const store = async (events) =>
    write((ledger) => events.map((each) => admitEvent(ledger, each, (item) => item)));
  const channel = new VehicleChannel(campaign, member, { now: () => world.now, store });
  let modem;
  const network = (_, events) => ((modem = events), { send: (bytes) => world.heard.push(JSON.parse(bytes)) });
  openLinks(channel, member.vehicle.links, { fleet, network });
  world.ping = async (seconds, north, depth, more) => {
    world.now += seconds;
    const place = { time: world.now, ...at(100, north), depth };
    modem.received(Buffer.from(JSON.stringify({ place, salinity: 30 + depth, ...more })));
    await channel.flush();
    await channel.dispatcher.dispatch(world.now);
  };
  const command = Command.create({
    id: 'a',
    type: 'goto',
    speed: 1.5,
    waypoints: [{ ...at(100, 450), depth: 1 }],
  });
  world.order = () => write((ledger) => new CommandDesk(ledger).order('auv-1', command, 'operator', 60));
  return world;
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
  const { ping, order, journal, heard, member } = await setUp({ type: 'acoustic', node: 3 });
  await ping(1, 100, 0);
  const command = order();
  await ping(1, 100, 0);
  await ping(100, 250, 1, { plan: 'a', stage: 'executing' });
  await ping(140, 450, 1, { plan: 'a', stage: 'done' });
  expect(heard).toEqual([{ id: 'a', waypoints: command.waypoints }]);
  expect(command.history.slice(-3)).toMatchObject([
    { stage: 'sent', link: 'acoustic' },
    { stage: 'executing' },
    { stage: 'done' },
  ]);
  expect(
    journal.flatMap(({ body }) => body.readings?.items ?? []).map(({ values }) => values.salinity),
  ).toEqual([30, 30, 31, 31]);
  expect(member.state.fix).toMatchObject({ ...at(100, 450), depth: 1 });
  expect(linkInUse(member)).toBe('acoustic');
});

it('since it works under water, a dive does not excuse silence', async () => {
  const world = await setUp({ type: 'acoustic', node: 3 });
  await world.ping(1, 100, 0);
  world.order();
  await world.ping(1, 100, 0);
  await world.ping(1, 101, 1, { plan: 'a', stage: 'executing' });
  const watch = { now: world.now + 130, pace: 1, definitionSeq: 0, isActive: () => false };
  expect(fleetConditions(world.fleet, watch).map(({ kind }) => kind)).toEqual(['overdue']);
});

it('set not to steer, it carries no command', async () => {
  const { ping, order, heard } = await setUp({ type: 'acoustic', node: 3, listenOnly: true });
  await ping(1, 100, 0);
  const command = order();
  await ping(1, 100, 0);
  await ping(70, 100, 0);
  expect(heard).toEqual([]);
  expect(command.history.at(-1).reason).toContain('no link that carries commands');
});
