import { appendFileSync, copyFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LogSummary } from '#lib/links/onboard/log-summary';
import { OnboardAgent } from '#lib/links/onboard/onboard-agent';
import { connectTcp } from '#lib/simulation/vehicles/dune-ports';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { Event } from '#proto/events';
import { AgentMemory } from '#proto/onboard';
import { at, fjord, open } from '#test/campaigns';
import { largestGap } from '#test/dense';
import { scratch } from '#test/processes';
import { EventLog } from './event-log.js';
import { LogFile } from './log-file.js';

const campaign = await open(fjord({ vehicle: { budget: { distance: 1e6 } }, area: { spacing: 75 } }));
const begin = () => new LogSummary(campaign, 'auv-1');
const ignore = () => undefined;

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

/** An agent that has read `events`, beside a simulated vehicle. */
function board(world, events) {
  const log = [];
  const network = (_, wire) => {
    const peer = connectTcp(world.dune, wire.received);
    queueMicrotask(() => wire.opened({}));
    return { send: (bytes) => peer.receive(bytes), close: () => peer.close() };
  };
  const host = {
    now: () => world.now,
    network,
    append: async (added) => void log.push(...added),
    remember: ignore,
  };
  const agent = new OnboardAgent(campaign, 'auv-1', { host: 'auv', port: 1 }, AgentMemory.create(), host);
  for (const event of events) agent.replay(event);
  const run = async (seconds) => {
    for (const end = world.now + seconds; world.now < end;) {
      for (let k = 0; k < 4; k++) {
        world.now += 0.5;
        world.dune.step();
      }
      await agent.step();
    }
  };
  return { agent, log, run, state: agent.member.state };
}

const launch = () => ({ now: 1.8e9, dune: new SimulatedDune(campaign, campaign.vehicles[0], 30, 1.8e9) });
const world = launch();
const flown = board(world, []);
await flown.run(5400);
await flown.agent.close();
const history = flown.log.map((event) => Event.decode(Event.encode(event).finish()));

async function filled(directory, events) {
  const log = await EventLog.open(directory, ignore, 50_000);
  for (let k = 0; k < events.length; k += 50) await log.append(events.slice(k, k + 50));
  return log;
}

it('prunes only what the shore has stored, and offsets go on meaning the same', async () => {
  const directory = scratch();
  const log = await filled(directory, history);
  const records = await all(log.read(0));
  await log.prune(0, begin);
  expect(await all(log.read(0))).toEqual(records);

  const half = records.length >> 1;
  copyFileSync(join(directory, 'log'), join(directory, 'copy'));
  await log.prune(records[half].end, begin);
  await log.close();
  // As if the power had gone before the first file was removed.
  copyFileSync(join(directory, 'copy'), join(directory, 'log'));
  const reopened = await EventLog.open(directory, ignore);
  expect(await all(reopened.read(records[half].end))).toEqual(records.slice(half + 1));
  expect((await all(reopened.read(0))).length).toBeLessThan(0.6 * records.length);
  await reopened.prune(records.at(-1).end, begin);
  await reopened.close();
  expect(readdirSync(directory).filter((name) => name.startsWith('log'))).toHaveLength(2);
});

it('an agent that starts from a pruned log has the same place, odometer, commands and map, and steers on', async () => {
  const log = await filled(scratch(), history);
  for (const { end } of await all(log.read(0))) await log.prune(end, begin);
  const [whole, pruned] = [history, await all(log.replay())].map((events) => board(world, events));
  await log.close();
  const facts = ({ state }) => [
    state.fix,
    state.travelled,
    state.secondsUnderWay,
    state.status,
    state.control,
    state.commands.slice(-30),
  ];
  expect(facts(pruned)).toEqual(facts(whole));
  expect(pruned.state.commands.length).toBeLessThan(whole.state.commands.length);
  expect(
    largestGap(...[whole, pruned].map(({ agent }) => [...agent.mind.maps[0].model.map().mean])),
  ).toBeLessThan(1e-6);
  await pruned.run(200);
  expect(pruned.log.filter(({ body }) => body.stage?.stage === 'done').length).toBeGreaterThan(0);
  expect(new Set([...history, ...pruned.log].map(({ id }) => id)).size).toBe(
    history.length + pruned.log.length,
  );
});

it('a summary stops growing, and its thinned readings give nearly the same map', () => {
  const [summary, events, sizes] = [begin(), [], []];
  for (let minute = 0; minute < 120; minute++) {
    const items = Array.from({ length: 360 }, (_, k) => {
      const seconds = 60 * minute + k / 6;
      const [east, north] = [300 + 280 * Math.sin(seconds / 230), 300 + 280 * Math.sin(seconds / 370)];
      const values = { salinity: 27 + Math.sin(east / 150) + north / 300 };
      return {
        id: `${seconds}`,
        platform: 'auv-1',
        time: 1.8e9 + seconds,
        ...at(east, north),
        depth: 0.5,
        values,
      };
    });
    events.push(Event.create({ vehicle: 'auv-1', body: { $case: 'readings', readings: { items } } }));
    summary.apply(events.at(-1));
    if (minute % 20 === 19)
      sizes.push(summary.events().flatMap(({ body }) => body.readings?.items ?? []).length);
  }
  expect(Math.max(...sizes)).toBeLessThanOrEqual(10_000);
  const maps = [events, summary.events()].map((log) => [
    ...board(world, log).agent.mind.maps[0].model.map().mean,
  ]);
  expect(largestGap(...maps)).toBeLessThan(0.05);
});

it('a log that is one long file, with an unfinished record, opens and is pruned once it has gone ashore', async () => {
  const directory = scratch();
  const file = await LogFile.open(join(directory, 'log'), ignore);
  await file.append(history.slice(0, -400));
  await file.close();
  const { size } = statSync(join(directory, 'log'));
  appendFileSync(join(directory, 'log'), Buffer.from('ff000000aaaa01', 'hex'));
  const log = await filled(directory, history.slice(-400));
  expect(await all(log.replay())).toEqual(history);
  await log.append(history.slice(-1000));
  await log.append(history.slice(-1));
  await log.prune(size, begin);
  await log.close();
  expect(readdirSync(directory)).not.toContain('log');
});

it('an agent starts no plan while its vehicle boots, and so does not give way', async () => {
  const booting = launch();
  booting.dune.state.fault = { mode: 'booting', entities: 'Navigation' };
  const { run, state, agent } = board(booting, []);
  await run(30);
  expect(state.commands).toEqual([]);
  booting.dune.state.fault = undefined;
  await run(10);
  expect([state.commands[0].stage, agent.report().yielding]).toEqual(['executing', undefined]);
});
