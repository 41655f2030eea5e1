import { expect, it } from 'vitest';
import { towards } from '#lib/core/geo/point';
import { fleetConditions } from '#lib/fleet/alarms/fleet-conditions';
import { Command } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { Mishaps } from './mishaps.js';
import { Sea } from './sea.js';
import { Shore } from './shore.js';
import { START, Weather } from './weather.js';

const [first, last] = (process.env.DRIFT_SEEDS ?? '1-2').split('-').map(Number);
const STEP = 0.5;
/** Seconds: under the planner, then holding station, and then at most so long adrift. */
const [PLANNED, HELD, ADRIFT] = [500, 250, 900];

function campaignIn(seed, current) {
  const base = fjord({ name: `drift-${seed}`, area: { spacing: 75, depths: [1, 2] } });
  const common = { speed: 1.5, budget: { distance: 20_000 }, control: 'auto', strategy: { name: 'myopic' } };
  const auv = (n, host, start) => ({
    ...{ ...common, name: `auv-${n}`, start, surfaceEvery: 200 },
    links: [
      { type: 'imc-tcp', host },
      { type: 'iridium', imei: `00000000000000${n}`, imcId: 30 + n },
    ],
  });
  return open({
    ...base,
    vehicles: [
      auv(1, 'auv-1', at(100, 100)),
      // This one is heard under water too.
      auv(2, 'localhost', at(500, 100)),
      { ...common, name: 'boat', kind: 'asv', start: at(100, 500), link: { type: 'mavlink', host: 'boat' } },
    ],
    // In every other campaign the current comes as a surprise.
    ...(seed % 2 === 0 && { fleet: { current } }),
    simulation: { seed, current },
  });
}

it.each(Array.from({ length: last - first + 1 }, (_, k) => first + k))(
  'warns of a drift a minute ahead, and of nothing else, seed %i',
  async (seed) => {
    const weather = new Weather(seed);
    weather.isCalm = true;
    const [{ east, north }, speed] = [towards(360 * weather.uniform()), 0.1 + 0.4 * weather.uniform()];
    const campaign = await campaignIn(seed, { east: speed * east, north: speed * north });
    const sea = new Sea(weather, campaign, 0);
    const shore = new Shore(weather, campaign, sea, new Mishaps(weather));
    const hulls = [...sea.auvs.map(({ dune }) => dune), sea.boat];
    const logs = campaign.vehicles.map(({ name }, k) => ({ name, hull: hulls[k], warned: [] }));
    const withEach = (act) => shore.operate((desk) => logs.forEach(({ name }) => act(desk, name)));
    const others = new Set();

    const abortAt = START + PLANNED + HELD;
    while (weather.now < abortAt + ADRIFT && logs.some(({ left }) => !left)) {
      weather.advance(STEP);
      sea.step();
      if (weather.now % 1 !== 0) continue;
      await shore.step();
      if (weather.now === START + PLANNED)
        withEach((desk, name) => desk.setControl(name, 'manual', 'kari', 'To hold.'));
      if (weather.now === abortAt)
        withEach((desk, name) =>
          desk.order(name, Command.create({ id: `abort-${name}`, type: 'abort' }), 'kari'),
        );
      const fleet = shore.control.running.catchUp();
      const conditions = fleetConditions(fleet, {
        now: weather.now,
        pace: 1,
        definitionSeq: 0,
        isActive: () => false,
      });
      for (const { kind, message } of conditions)
        if (kind === 'command' && weather.now > abortAt) others.add(message);
      for (const log of logs) {
        const { state } = fleet.members.get(log.name);
        const { motion } = log.hull.state;
        if (conditions.some(({ kind, subject }) => kind === 'drift' && subject === log.name))
          log.warned.push(weather.now);
        const isStopped = state.command(`abort-${log.name}`)?.stage === 'done';
        if (isStopped && weather.now - state.fix.receivedAt < 3) log.seen ??= weather.now;
        if (weather.now > abortAt && campaign.chart.water.hazardAt(motion)) log.left ??= weather.now;
      }
    }

    expect(
      logs.flatMap(({ name, warned }) =>
        warned.filter((time) => time <= abortAt).map((time) => [name, time - START]),
      ),
    ).toEqual([]);
    const due = logs.filter(({ seen, left }) => left - seen >= 30 + 60);
    expect(
      due
        .filter(({ warned, left }) => !warned.includes(left - 60))
        .map(({ name, left, seen, warned }) => ({ name, left, seen, warned })),
    ).toEqual([]);
    expect([...others]).toEqual([]);
    expect(logs.filter(({ seen }) => !seen)).toEqual([]);
    if (process.env.DRIFT_SEEDS)
      console.log(`Warned ${due.map(({ warned, left }) => left - warned[0]).join(', ')} s ahead.`);
    else expect(due.length).toBeGreaterThan(0);
  },
);
