import { expect, it } from 'vitest';
import { runToEnd } from '#lib/core/numerics/job';
import { fitTuning } from '#lib/field/auto/fit-tuning';
import { connectTcp } from '#lib/simulation/vehicles/dune-ports';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { AgentMemory } from '#proto/onboard';
import { fjord, open } from '#test/campaigns';
import { largestGap } from '#test/dense';
import { LogSummary } from './log-summary.js';
import { OnboardAgent } from './onboard-agent.js';

const withField = (rest) => {
  const document = fjord({
    vehicle: { budget: { distance: 1e5 }, strategy: { name: 'myopic' } },
    area: { spacing: 75 },
  });
  const { prior, threshold } = document.fields.salinity;
  return open({ ...document, fields: { salinity: { prior, threshold, ...rest } } });
};

it('steers on while it refits, and starts again with the parameters in its log', async () => {
  const campaign = await withField();
  const world = { now: 1.8e9, dune: new SimulatedDune(campaign, campaign.vehicles[0], 30, 1.8e9) };
  const [log, waiting] = [[], []];
  const board = (settings, events) => {
    const agent = new OnboardAgent(settings, 'auv-1', { host: 'auv', port: 1 }, AgentMemory.create(), {
      now: () => world.now,
      network: (_, wire) => {
        const peer = connectTcp(world.dune, wire.received);
        queueMicrotask(() => wire.opened({}));
        return { send: (bytes) => peer.receive(bytes), close: () => peer.close() };
      },
      append: async (added) => void log.push(...added),
      remember: async () => undefined,
      tune: (task) => new Promise((resolve) => waiting.push(() => resolve(runToEnd(fitTuning(task))))),
    });
    for (const event of events) agent.replay(event);
    return agent;
  };
  const agent = board(campaign, []);
  const run = async (seconds) => {
    for (const end = world.now + seconds; world.now < end;) {
      for (let k = 0; k < 4; k++) {
        world.now += 0.5;
        world.dune.step();
      }
      await agent.step();
    }
  };
  const count = (kind) => log.filter(({ body }) => body.$case === kind).length;
  await run(1500);
  expect([waiting.length, count('refit'), count('command') > 1]).toEqual([1, 0, true]);
  for (let k = 0; k < 2; k++) {
    waiting.pop()();
    await run(6);
  }
  expect([count('refit'), agent.mind.maps[0].model.field.auto.isFitted]).toEqual([2, true]);
  expect(log.filter((event) => event.body.refit && agent.isForShore(event))).toEqual([]);

  const summary = new LogSummary(campaign, 'auv-1');
  for (const event of log) summary.apply(event);
  for (const events of [log, summary.events()])
    expect(
      largestGap(
        [...board(campaign, events).mind.maps[0].model.map().mean],
        [...agent.mind.maps[0].model.map().mean],
      ),
    ).toBeLessThan(1e-6);
  const other = await withField({ likelihood: 'lognormal', floor: 1 });
  expect(board(other, log).mind.maps[0].model.field.auto.isFitted).toBe(false);
});
