import { expect, it } from 'vitest';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Fleet } from '#lib/fleet/fleet';
import { Ledger } from '#lib/fleet/ledger';
import { decodePayload } from '#lib/protocols/iridium/sbd-payload';
import { DuneModem } from '#lib/simulation/vehicles/dune-modem';
import { connectTcp } from '#lib/simulation/vehicles/dune-ports';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { Command } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { openLinks } from './open-links.js';
import { VehicleChannel } from './vehicle-channel.js';

/** One AUV with 4G and a satellite modem, each of which the test can turn off. */
async function setUp(dailyBytes) {
  const links = [
    { type: 'imc-tcp', host: 'auv' },
    { type: 'iridium', imei: '000000000000001', imcId: 30, dailyBytes },
  ];
  const campaign = await open(
    fjord({
      vehicle: { links, control: 'manual' },
      simulation: { truth: { salinity: 30 }, current: { east: 0, north: 0 } },
    }),
  );
  const fleet = new Fleet(campaign);
  const { state, vehicle } = fleet.members.get('auv-1');
  const world = { now: 1.8e9, hasRadio: true, hasSky: false, mailbox: [], started: [], state };
  const dune = (world.dune = new SimulatedDune(campaign, vehicle, 30, world.now));
  dune.listeners.add(({ fields }) => fields.info === 'plan loaded' && world.started.push(fields.plan_id));
  const desk = (world.desk = () => new CommandDesk(new Ledger(fleet, world.now)));
  const channel = new VehicleChannel(
    campaign,
    { vehicle, state },
    {
      now: () => world.now,
      store: async (events) => events.forEach((event) => desk().admit(event)),
    },
  );
  const network = (_, events) => {
    const peer = world.hasRadio && connectTcp(dune, (bytes) => world.hasRadio && events.received(bytes));
    queueMicrotask(() => (peer ? events.opened({}) : events.closed('no route')));
    return { send: (bytes) => world.hasRadio && peer.receive(bytes), close: () => peer && peer.close() };
  };
  const carrier = () => async (_, payload, flush) =>
    void world.mailbox.splice(flush ? 0 : Infinity, Infinity, payload);
  const { iridium } = openLinks(channel, vehicle.links, { fleet, network, carrier });
  const modem = new DuneModem(dune, {
    now: () => world.now,
    fetch: () => world.mailbox.splice(0),
    transmit: (payload) => iridium.receive({ momsn: 0, time: world.now, payload }),
  });
  world.run = async (seconds, changes = {}) => {
    Object.assign(world, changes);
    for (const end = world.now + seconds; world.now < end; world.now += 0.5) {
      dune.step();
      if (world.hasSky) modem.step();
      channel.tick();
      await channel.flush();
      await channel.dispatcher.dispatch(world.now);
    }
  };
  world.order = (id, type, places = [], lifetime) =>
    desk().order(
      'auv-1',
      Command.create({ id, type, speed: 1.5, waypoints: places.map(([east, north]) => at(east, north)) }),
      'operator',
      lifetime,
    );
  await world.run(3);
  return world;
}

const linksOf = ({ history }) => history.flatMap(({ link }) => link ?? []);

it('prefers the cheap link, falls back to satellite, and returns without running a plan twice', async () => {
  const { run, order, mailbox, started } = await setUp();
  const first = order('a', 'goto', [[100, 150]]);
  await run(60);
  await run(5, { hasRadio: false });
  const second = order('b', 'goto', [[100, 400]]);
  await run(30);
  expect([second.stage, mailbox.length > 0]).toEqual(['sent', true]);
  await run(40, { hasRadio: true });
  await run(300, { hasSky: true });
  expect([first, second].map(linksOf)).toEqual([['imc-tcp'], ['iridium', 'imc-tcp']]);
  expect([second.stage, started]).toEqual(['done', ['a', 'b']]);
});

it('a command that waits too long in the mailbox is dropped by the vehicle, and ends only on its word', async () => {
  const { run, order, started } = await setUp();
  await run(5, { hasRadio: false });
  const command = order('a', 'goto', [[100, 400]], 100);
  await run(200);
  expect(command.stage).toBe('sent');
  await run(130, { hasSky: true });
  expect([command.stage, started]).toEqual(['expired', []]);
});

it('the allowance holds plans back, and says so, but never an abort', async () => {
  const { run, order, mailbox } = await setUp(50);
  await run(5, { hasRadio: false });
  const command = order('a', 'goto', [[100, 400]], 60);
  await run(70);
  expect(command.history.at(-1)).toMatchObject({
    stage: 'expired',
    reason: expect.stringContaining('allowance of 50 bytes is spent'),
  });
  order('b', 'abort');
  await run(1);
  expect(mailbox.map(decodePayload)).toMatchObject([{ text: 'abort' }]);
});

it('an abort goes on every link, and its satellite copy is taken back before the next plan', async () => {
  const { run, order, desk } = await setUp();
  const abort = order('a', 'abort');
  await run(5);
  expect([abort.stage, linksOf(abort)]).toEqual(['done', ['imc-tcp', 'iridium']]);
  desk().release('auv-1', 'operator');
  const next = order('b', 'goto', [[100, 400]]);
  await run(30);
  await run(250, { hasSky: true });
  expect(next.stage).toBe('done');
});

it('aborts again when a plan of ours arrives after the abort', async () => {
  const world = await setUp();
  await world.run(5, { hasRadio: false });
  world.order('a', 'goto', [[100, 400]]);
  await world.run(30);
  const alreadyFetched = [...world.mailbox];
  world.order('b', 'abort');
  await world.run(20, { hasRadio: true });
  world.mailbox.splice(0, Infinity, ...alreadyFetched);
  await world.run(20, { hasSky: true });
  expect([world.started, world.dune.state.plan.steps]).toEqual([['a'], []]);
  expect(world.state.commands.at(-1)).toMatchObject({
    type: 'abort',
    stage: 'done',
    reason: expect.stringContaining('running command a'),
  });
});

it('checks the first leg again from where the vehicle has got to', async () => {
  const { run, order, started } = await setUp();
  order('a', 'path', [
    [100, 200],
    [200, 300],
  ]);
  await run(5);
  await run(5, { hasRadio: false });
  // Clear from here, but across the island from where the running plan ends.
  const command = order('b', 'goto', [[500, 240]]);
  await run(200);
  expect(command.stage).toBe('queued');
  await run(20, { hasRadio: true });
  expect(command.history.at(-1)).toMatchObject({
    stage: 'rejected',
    reason: expect.stringContaining('inside keep-out 1'),
  });
  expect(started).toEqual(['a']);
});

it.each([
  ['imc-tcp', 'booting', 'the vehicle is booting (Navigation)'],
  ['imc-tcp', 'error', 'the vehicle reports an error (Navigation)'],
  ['iridium', 'booting', 'the vehicle is booting'],
  ['iridium', 'error', 'the vehicle reports an error'],
])('by %s, a plan waits while the vehicle is in mode %s, and says so', async (link, mode, reason) => {
  const { run, order, dune, started } = await setUp();
  dune.state.fault = { mode, entities: 'Navigation' };
  await run(5, { hasRadio: link === 'imc-tcp', hasSky: link === 'iridium' });
  const command = order('a', 'goto', [[100, 200]]);
  await run(60);
  expect([command.stage, command.waiting, started]).toEqual(['queued', expect.stringContaining(reason), []]);
  dune.state.fault = undefined;
  await run(400);
  expect([command.stage, linksOf(command), started]).toEqual(['done', [link], ['a']]);
});

it('a satellite plan that finds the vehicle in error fails, and a stop is confirmed', async () => {
  const { run, order, dune, state } = await setUp();
  await run(5, { hasRadio: false });
  const command = order('a', 'goto', [[100, 200]]);
  await run(30);
  dune.state.fault = { mode: 'error', entities: 'Leak' };
  await run(5, { hasSky: true });
  expect([command.stage, state.status.mode]).toEqual(['failed', 'error']);
  const stop = order('b', 'stop');
  await run(130);
  expect(stop.stage).toBe('done');
});
