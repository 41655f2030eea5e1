import { once } from 'node:events';
import { createSocket } from 'node:dgram';
import { createServer } from 'node:net';
import { describe, expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { Event } from '#proto/events';
import { freePort } from '#runtime/system/ports';
import { aisSentence } from '#test/ais';
import { at, fjord, ORIGIN } from '#test/campaigns';
import { afterFile, finished, halocline, up, writeCampaign } from '#test/processes';

const frame = new LocalFrame(ORIGIN);
// With this allowance a busy machine cannot cut a search short.
const auv = {
  ...fjord().vehicles[0],
  budget: { distance: 1500 },
  strategy: { name: 'lookahead', allowance: 60 },
};
const journalOf = async (api) =>
  (await api.list('campaigns/fjord/journal')).map(({ event }) => Event.decode(Buffer.from(event, 'base64')));

describe('two vehicles that plan together', () => {
  let running;
  const sail = async () => {
    const vehicles = [
      auv,
      { ...auv, name: 'auv-2', speed: 1, start: at(500, 100), budget: { distance: 1000 } },
    ];
    const shore = await up([
      writeCampaign(fjord({ vehicles, fleet: { separation: 60 } })),
      '--simulate',
      '--speed',
      '40',
    ]);
    const commands = () => shore.api.list('campaigns/fjord/commands');
    await expect
      .poll(async () => (await commands()).filter(({ stage }) => stage === 'done').length)
      .toBeGreaterThan(8);
    // Stopped, they leave the machine to the tests.
    for (const { name } of vehicles)
      await shore.api.post('campaigns/fjord/commands', { vehicle: name, type: 'stop' });
    return { ...shore, commands: await commands() };
  };

  it('keep their separation, and have their next plans ready', async () => {
    const { api } = await (running ??= sail());
    const [one, two] = await Promise.all(
      ['auv-1', 'auv-2'].map((name) => api.list(`campaigns/fjord/vehicles/${name}/track`)),
    );
    const gaps = one.flatMap((fix) => {
      const other = two.find(({ time }) => time >= fix.time);
      const [a, b] = [fix, other ?? fix].map((position) => frame.toPoint(position));
      return other ? Math.hypot(a.east - b.east, a.north - b.north) : [];
    });
    expect(gaps.length).toBeGreaterThan(100);
    // Less what turning and drift take from the planned paths.
    expect(Math.min(...gaps)).toBeGreaterThan(40);
    expect((await journalOf(api)).some(({ body }) => body?.command?.decision?.after)).toBe(true);
  });

  it('keep the candidates of their oldest commands on show', async () => {
    const { api, commands } = await (running ??= sail());
    const proposed = (await journalOf(api)).flatMap(({ body }) =>
      body?.command?.decision ? body.command : [],
    );
    for (const { id, decision } of commands.filter((command) => command.decision))
      expect(decision.candidates).toEqual(proposed.find((other) => other.id === id).decision.candidates);
    const { decision } = await api.get(`campaigns/fjord/commands/${commands[0].id}`);
    expect(decision.candidates).toEqual(proposed[0].decision.candidates);
    expect(decision.candidates.length).toBeGreaterThan(1);
  });

  it('make decisions that `explain` recomputes', async () => {
    const { link, commands, stop } = await (running ??= sail());
    const explain = (id, ...flags) => finished(halocline(['explain', id, '--url', link, ...flags]));
    for (const { id } of commands.slice(4, 6)) {
      const { reproduced, candidates } = JSON.parse((await explain(id, '--json')).stdout);
      expect([reproduced, candidates.length > 1]).toEqual([true, true]);
    }
    expect((await explain(commands[0].id)).stdout).toMatch(/Decided by lookahead .*the same plan/s);
    expect(await explain(commands.find(({ type }) => type === 'stop').id)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not by a planner'),
    });
    await stop();
  });
});

// It creeps east along the line 450 m north, which its look-ahead covers from shore to shore.
const SENTENCE = `${aisSentence({ mmsi: 257_000_001, ...at(-100, 450), knots: 5, course: 90 })}\r\n`;
const kindsIn = async (api) => new Set((await journalOf(api)).map(({ body }) => body?.$case));

it('keeps plans and orders off the course of a ship heard by UDP', async () => {
  const [port, sender] = [await freePort(), createSocket('udp4')];
  const timer = setInterval(() => sender.send(SENTENCE, port, '127.0.0.1'), 200);
  afterFile(() => (clearInterval(timer), sender.close()));
  const campaign = fjord({
    vehicles: [{ ...auv, control: 'manual' }],
    fleet: { ais: { transport: 'udp', port, clearance: 80, lookAhead: 600 } },
  });
  const shore = await up([writeCampaign(campaign), '--simulate', '--speed', '60']);
  const { api } = shore;

  await expect
    .poll(async () => [...(await kindsIn(api))])
    .toEqual(expect.arrayContaining(['traffic', 'track']));
  const order = await api.post('campaigns/fjord/commands', {
    vehicle: 'auv-1',
    type: 'goto',
    ...at(100, 550),
  });
  expect([order.status, order.body.detail]).toEqual([422, expect.stringContaining('ship 257000001')]);
  await api.request('PATCH', 'campaigns/fjord/vehicles/auv-1', { control: 'auto' });
  await expect
    .poll(async () => (await api.get('campaigns/fjord/vehicles/auv-1')).budget.used)
    .toBeGreaterThan(500);
  const planned = (await api.list('campaigns/fjord/commands')).flatMap(({ decision, waypoints }) =>
    decision ? waypoints : [],
  );
  expect(Math.max(...planned.map((waypoint) => frame.toPoint(waypoint).north))).toBeLessThanOrEqual(370);
  await shore.stop();
});

it('hears a ship by TCP, in pieces', async () => {
  const server = createServer((socket) => {
    socket.on('error', () => undefined).write(SENTENCE.slice(0, 20));
    setTimeout(() => socket.end(SENTENCE.slice(20)), 200);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => server.close());
  const ais = { transport: 'tcp', port: server.address().port };
  const { api } = await up([writeCampaign(fjord({ vehicles: [], fleet: { ais } }))]);
  await expect.poll(async () => [...(await kindsIn(api))]).toContain('traffic');
});
