import { describe, expect, it } from 'vitest';
import { freePort } from '#runtime/system/ports';
import { at, fjord } from '#test/campaigns';
import { halocline, scratch, up, writeCampaign } from '#test/processes';

const host = '127.0.0.1';
const auv = { ...fjord().vehicles[0], budget: { distance: 50_000 } };
const boat = { ...auv, kind: 'asv', strategy: { name: 'lawnmower' } };
const fields = {
  ...fjord().fields,
  temperature: { prior: 8, covariance: { sd: 0.1, range: { lateral: 300 } }, noise: 0.05 },
  bathymetry: { prior: 30, covariance: { sd: 1, range: { lateral: 300 } }, noise: 0.1 },
};

function helpers({ api }) {
  const vehicle = (name) => api.get(`campaigns/fjord/vehicles/${name}`);
  const commands = (name) => api.list(`campaigns/fjord/commands?vehicle=${name}`);
  return {
    vehicle,
    commands,
    readings: (name) => api.list(`campaigns/fjord/observations?platform=${name}`),
    order: async (name, body) =>
      (await api.post('campaigns/fjord/commands', { vehicle: name, ...body })).body.id,
    reaches: (id, stage) =>
      expect.poll(async () => (await api.get(`campaigns/fjord/commands/${id}`)).stage).toBe(stage),
    finishes: (name, count) =>
      expect
        .poll(async () => (await commands(name)).filter(({ stage }) => stage === 'done').length)
        .toBeGreaterThanOrEqual(count),
  };
}

describe('over real sockets', async () => {
  const links = {
    udp: {
      type: 'imc-udp',
      host,
      port: await freePort(),
      announcePort: await freePort(),
      listenPort: await freePort(),
    },
    guided: { type: 'imc-tcp', host, port: await freePort(), guidance: 'reference' },
    'udp-boat': { type: 'mavlink', host, port: await freePort() },
    'tcp-boat': { type: 'mavlink', transport: 'tcp', host, port: await freePort() },
  };
  const vehicles = Object.entries(links).map(([name, link]) => ({
    ...(link.type === 'mavlink' ? boat : auv),
    name,
    link,
  }));
  const file = writeCampaign(
    fjord({
      fields,
      vehicles: [...vehicles, { ...boat, name: 'winch', control: 'manual', link: { type: 'http' } }],
    }),
  );
  let shore;
  const start = async () => {
    if (shore) return helpers(shore);
    // Slow enough that a busy test machine still sends references in time.
    halocline(['simulate', file, '--speed', '8']);
    shore = await up([file], { env: { HALOCLINE_LINK_PORT: 0 } });
    return helpers(shore);
  };

  it.each(Object.keys(links))('%s is steered, measures the sea, and stops when told', async (name) => {
    const { finishes, readings, order, reaches } = await start();
    await finishes(name, 1);
    const values = (await readings(name)).map((item) => item.values);
    expect(
      values.filter((value) => (name.endsWith('boat') ? value.bathymetry > 25 : value.salinity > 15)).length,
    ).toBeGreaterThan(30);
    expect(Math.max(...values.map(({ temperature }) => temperature ?? 0))).toBeCloseTo(8.2, 0);
    await reaches(await order(name, { type: 'stop' }), 'done');
  });

  it('a platform reports over HTTP with its own token, and takes its commands in the answer', async () => {
    const { readings, order, reaches, vehicle } = await start();
    const [, url] = await shore.prints(/Vehicles report to (\S+)\.\n/);
    const { token } = (await shore.api.post('campaigns/fjord/vehicles/winch/token')).body;
    const report = async (body, name = 'winch') => {
      const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
      const response = await fetch(`${url}/campaigns/fjord/vehicles/${name}/report`, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
      });
      return { status: response.status, ...(await response.json()) };
    };
    const place = { time: new Date().toISOString(), ...at(50, 50) };
    const cast = {
      positions: [place],
      observations: [{ id: '1', ...place, depth: 4, values: { salinity: 30 } }],
    };
    await expect.poll(() => report(cast)).toEqual({ status: 200, commands: [] });
    await report(cast);
    expect((await report(cast, 'udp')).status).toBe(401);
    expect((await report({ positions: [{ ...place, lat: 95 }] })).detail).toContain('positions[0].lat');
    await expect.poll(async () => (await vehicle('winch')).position).not.toBeNull();
    expect(await readings('winch')).toMatchObject([{ id: 'winch/1', depth: 4 }]);

    const id = await order('winch', { type: 'goto', ...at(80, 50) });
    await expect
      .poll(async () => (await report({ commands: [] })).commands)
      .toMatchObject([{ id, type: 'goto' }]);
    await reaches(id, 'sent');
    await report({ commands: [{ id, stage: 'done' }] });
    await reaches(id, 'done');
    await fetch(`${shore.url}/api/v1/campaigns/fjord/vehicles/winch/token`, {
      method: 'DELETE',
      headers: { authorization: 'Bearer test-admin-token' },
    });
    await expect.poll(async () => (await report({})).status).toBe(401);
    await shore.stop();
  });
});

it('an onboard agent samples with no shore, resumes after kill -9, uploads everything once, and yields to an abort', async () => {
  const document = fjord({ vehicle: { ...auv, link: { type: 'onboard' } } });
  const [file, data, linkPort] = [writeCampaign(document), scratch(), await freePort()];
  const [, dune] = await halocline(['simulate', file, '--speed', '20']).prints(/--dune (\S+)\n/);
  const board = (args = [], env = {}) =>
    halocline(['onboard', file, '--dune', dune, '--data', data, ...args], { env });
  const alone = board();
  await alone.prints(/Connected to/);

  // The shore's settings differ, and it has never met this agent.
  const shore = await up([writeCampaign({ ...document, description: 'Revised.' })], {
    env: { HALOCLINE_LINK_PORT: linkPort },
  });
  const { token } = (await shore.api.post('campaigns/fjord/vehicles/auv-1/token')).body;
  await alone.stop('SIGKILL');
  const killedAt = Date.now();
  const agent = board(['--shore', `http://127.0.0.1:${linkPort}`], { HALOCLINE_VEHICLE_TOKEN: token });
  await agent.prints(/Now using the shore's settings/);

  const { vehicle, commands, readings, order, reaches, finishes } = helpers(shore);
  await finishes('auv-1', 3);
  const [first, ...later] = await commands('auv-1');
  expect(Date.parse(first.history[0].time)).toBeLessThan(killedAt);
  expect(new Set(later.map(({ history }) => history[0].actor))).toEqual(new Set(['onboard']));
  const times = (await readings('auv-1')).map(({ time }) => time);
  expect(new Set(times).size).toBe(times.length);

  await reaches(await order('auv-1', { type: 'abort' }), 'done');
  await expect.poll(async () => (await vehicle('auv-1')).mode).toBe('idle');
  await shore.api.request('PATCH', 'campaigns/fjord/vehicles/auv-1', { aborted: false });
  await reaches(await order('auv-1', { type: 'hold' }), 'done');
  const count = (await commands('auv-1')).filter(({ stage }) => stage === 'done').length;
  await shore.api.request('PATCH', 'campaigns/fjord/vehicles/auv-1', { control: 'auto' });
  await finishes('auv-1', count + 1);
  expect((await vehicle('auv-1')).steering).toBe('onboard');
});
