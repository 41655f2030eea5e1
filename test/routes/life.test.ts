// A campaign's days at sea, its changes of settings, and its end.
import { expect, it } from 'vitest';
import { at, box, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { httpVehicle, iso } from '#test/http-vehicle';

const platform = {
  name: 'v',
  kind: 'asv',
  link: { type: 'http' },
  control: 'manual',
  budget: { time: 3600 },
};
const { api, as, services, withGateway } = await inProcess(fjord({ vehicle: platform }));
const links = await withGateway();

const documentOf = (name, vehicle) =>
  fjord({ name, vehicle: { ...platform, ...vehicle }, field: { prior: 30 } });

async function start(name, vehicle = {}) {
  const [path, began] = [`campaigns/${name}`, Date.now()];
  expect((await api.post('campaigns', documentOf(name, vehicle))).status).toBe(201);
  const v = {
    ...(await httpVehicle(api, links, name, 'v')),
    get: (part) => api.get(`${path}/${part}`),
    list: (part) => api.list(`${path}/${part}`),
    post: (part, body) => api.post(`${path}/${part}`, body),
    patch: (body, part = '') => api.request('PATCH', path + part, body),
    order: (type, rest) => api.post(`${path}/commands`, { vehicle: 'v', type, ...rest }),
    /** The least salinity that the map has anywhere. */
    freshest: async () => Math.min(...((await v.get('fields/salinity')).nodes?.mean ?? [])),
    /** Reports a place as of some seconds from now, and waits until the journal has it. */
    async was(seconds, east, rest) {
      // The past is counted from one moment, so that a slow machine stretches no span.
      const time = seconds < 0 ? new Date(began + 1000 * seconds).toISOString() : iso(seconds);
      await v.report({ positions: [{ time, ...at(east, 100) }], ...rest });
      await expect.poll(async () => (await v.view()).position).toMatchObject({ time });
    },
    async go(east) {
      expect((await v.order('goto', at(east, 100))).status).toBe(201);
      return { commands: [{ id: (await v.collect()).id, stage: 'done' }] };
    },
  };
  return v;
}

const reading = (id, seconds, salinity = 30) => ({
  id,
  time: iso(seconds),
  ...at(100, 100),
  depth: 0.5,
  values: { salinity },
});

it('two hours on deck spend no budget, and a fresh battery begins another sortie', async () => {
  const v = await start('battery-swap');
  await v.was(-7200, 100);
  await v.was(-7130, 200, { battery: 15, ...(await v.go(200)), observations: [reading('1', -7150)] });
  await v.was(0, 200, { battery: 100 });
  await expect.poll(v.view).toMatchObject({ launch: null, budget: { used: 0 } });
  await v.go(300);
  await v.report({ observations: [reading('2', 1)] });
  await expect.poll(() => v.list('observations?sortie=2')).toMatchObject([{ id: 'v/2' }]);
  expect(await v.list('observations?sortie=1')).toMatchObject([{ id: 'v/1' }]);
  expect(await v.list('sorties')).toMatchObject([
    {
      number: 1,
      recovery: { inferred: true },
      distance: expect.closeTo(100, 0),
      seconds: expect.closeTo(70, 0),
    },
    { number: 2, launch: { inferred: true }, recovery: null },
  ]);
  expect((await v.get('observations?sortie=3')).detail).toContain('no sortie 3');
});

it('a budget runs from launch to recovery, and a ride on the support boat is no part of it', async () => {
  const v = await start('ridden', { budget: { distance: 1000 } });
  await v.was(-900, 50);
  await v.was(-800, 450);
  expect((await v.post('vehicles/v/launch', { time: iso(-799) })).body).toMatchObject({
    launch: { inferred: false },
    budget: { used: 0 },
  });
  expect((await v.post('vehicles/v/launch')).status).toBe(409);
  await v.was(-790, 450);
  await v.was(-700, 500, await v.go(500));
  await v.was(-600, 100);
  expect((await v.view()).budget.used).toBeCloseTo(50, 0);
  expect((await v.post('vehicles/v/recover')).body).toMatchObject({ launch: null, budget: { used: 0 } });
  expect((await v.post('vehicles/v/recover')).status).toBe(409);
  expect(await v.list('sorties')).toMatchObject([
    { distance: expect.closeTo(50, 0), recovery: { inferred: false } },
  ]);
});

it('the check before a launch advises, and is journalled', async () => {
  const v = await start('checked');
  const outcomes = async () =>
    Object.fromEntries(
      (await v.post('vehicles/v/check')).body.items.map(({ name, outcome }) => [name, outcome]),
    );
  expect(await outcomes()).toMatchObject({
    fix: 'fail',
    battery: 'warn',
    sensors: 'fail',
    'way-home': 'fail',
  });
  await v.was(0, 200, { battery: 90, observations: [reading('1', -1)] });
  await expect.poll(outcomes).toEqual({
    ...{
      link: 'pass',
      fix: 'pass',
      clock: 'pass',
      battery: 'pass',
      sensors: 'pass',
      'dive-readings': 'pass',
    },
    ...{ 'way-home': 'warn', 'link-loss': 'warn' },
  });
  await api.request('PUT', 'campaigns/checked', documentOf('checked', { end: 'start' }));
  expect(await outcomes()).toMatchObject({ 'way-home': 'pass' });
  await v.was(1, 200, { battery: 5 });
  await expect.poll(outcomes).toMatchObject({ battery: 'fail' });
  expect((await v.post('vehicles/v/launch')).body).toMatchObject({ launch: {}, check: { outcome: 'fail' } });
});

it('a queued "home" outlasts a new alarm limit, and an order that has become unsafe is cancelled with an alarm', async () => {
  const v = await start('retuned');
  await v.was(0, 500);
  const { id } = (await v.order('home')).body;
  const limit = { alarms: { battery: 33 } };
  expect((await v.patch(limit, '/preview')).body).toMatchObject({
    refusal: null,
    changes: ['alarms.battery'],
    effects: ['link', 'command', 'model'].map((kind) => ({ kind, disrupts: false })),
  });
  await v.patch(limit);
  expect(await v.collect()).toMatchObject({ id });
  await v.was(1, 500, { commands: [{ id, stage: 'done' }] });

  const unsafe = (await v.order('goto', at(500, 400))).body;
  const keepOut = { keepOut: [box(450, 350, 550, 450)] };
  expect((await v.patch(keepOut, '/preview')).body.effects).toContainEqual(
    expect.objectContaining({ kind: 'command', disrupts: true }),
  );
  expect(await v.get(`commands/${unsafe.id}`)).toMatchObject({ stage: 'queued' });
  await v.patch(keepOut);
  expect(await v.get(`commands/${unsafe.id}`)).toMatchObject({ stage: 'cancelled' });
  await expect
    .poll(() => v.list('alarms'))
    .toContainEqual(expect.objectContaining({ kind: 'command', clearedAt: null }));
});

it('a campaign is finished once nothing is under way, stays readable, takes late readings, and can be reopened', async () => {
  const v = await start('ended');
  await v.was(0, 100, { observations: [reading('1', -10)] });
  const done = await v.go(200);
  expect(await v.post('finish')).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('v is under way') },
  });
  await v.was(1, 101, done);
  await expect
    .poll(async () => (await v.post('finish')).body)
    .toMatchObject({ finishedAt: expect.any(String) });
  expect((await v.order('goto', at(200, 100))).body.detail).toContain('finished');
  expect((await v.patch({ alarms: { battery: 33 } })).status).toBe(409);

  services.journal.forget('ended');
  expect(
    (await v.post('observations', { items: [{ ...reading('late', -5, 26), platform: 'ctd' }] })).status,
  ).toBeLessThan(300);
  expect(await v.list('observations')).toHaveLength(2);
  await expect.poll(v.freshest).toBeLessThan(29);

  expect((await v.post('reopen')).body).toMatchObject({ finishedAt: null });
  await expect.poll(async () => (await v.report()).status).toBe(200);
  await v.go(200);
  expect((await v.post('finish', { force: true })).status).toBe(200);
});

it('only an admin deletes, only a finished campaign, and by its name, which is then free', async () => {
  const v = await start('doomed');
  await v.was(0, 100, { observations: [reading('1', -10)] });
  const operator = as((await api.post('tokens', { name: 'op', role: 'operator' })).body.token);
  const remove = async (client, query) => (await client.request('DELETE', `campaigns/doomed${query}`)).status;
  expect(await remove(api, '?confirm=doomed')).toBe(409);
  expect((await operator.post('campaigns/doomed/finish')).status).toBe(200);
  expect(await remove(operator, '?confirm=doomed')).toBe(403);
  for (const query of ['', '?confirm=fjord']) expect(await remove(api, query)).toBe(400);
  expect(await remove(api, '?confirm=doomed')).toBe(204);
  expect((await api.request('GET', 'campaigns/doomed')).status).toBe(404);

  const again = await start('doomed');
  expect(await again.list('observations')).toEqual([]);
  await again.was(0, 200, { observations: [reading('1', -10, 26)] });
  await expect.poll(again.freshest).toBeLessThan(27);
});

it('another day has a new forecast and whole budgets, and the readings so far', async () => {
  const v = await start('continued');
  await v.was(-100, 100, { observations: [reading('1', -100, 25)] });
  const done = await v.go(200);
  expect((await v.post('continue')).status).toBe(409);
  await v.was(-30, 200, done);
  await expect.poll(async () => (await v.post('finish')).status).toBe(200);
  const { body } = await v.post('continue', { forecasts: { salinity: 31 } });
  expect(body).toMatchObject({ finishedAt: null, document: { fields: { salinity: { prior: 31 } } } });
  expect(await v.view()).toMatchObject({ held: true, launch: null, budget: { used: 0 } });
  expect(await v.freshest()).toBeLessThan(26);
  expect(Math.max(...(await v.get('fields/salinity')).nodes.mean)).toBeGreaterThan(30);
  expect((await v.post('continue', { forecasts: { salnity: 31 } })).body.detail).toContain('salinity');
});
