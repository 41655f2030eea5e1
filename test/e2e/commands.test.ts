import { describe, expect, it } from 'vitest';
import { at, fjord } from '#test/campaigns';
import { up, writeCampaign } from '#test/processes';

const { api } = await up([
  writeCampaign(fjord({ vehicle: { control: undefined, budget: { distance: 9000 } } })),
  '--simulate',
  '--speed',
  '60',
]);

describe('commands', () => {
  const path = 'campaigns/fjord/commands';
  const vehicle = () => api.get('campaigns/fjord/vehicles/auv-1');
  const reaches = (id, stage) => expect.poll(async () => (await api.get(`${path}/${id}`)).stage).toBe(stage);
  const order = (body) => api.post(path, { vehicle: 'auv-1', ...body });

  it('wait for approval by default, and then go through every stage', async () => {
    await expect.poll(async () => (await vehicle()).command?.stage).toBe('proposed');
    const { id } = (await vehicle()).command;
    await api.post(`${path}/${id}/approve`);
    await reaches(id, 'done');
    const { history } = await api.get(`${path}/${id}`);
    expect(history.map(({ stage }) => stage)).toEqual([
      'proposed',
      'approved',
      'queued',
      'sent',
      'acknowledged',
      'executing',
      'done',
    ]);
    expect(history[1].actor).toBe('admin');
    expect((await api.post(`${path}/${id}/approve`)).status).toBe(409);
  });

  it('from an operator pass the safety check too, and take over from the planner', async () => {
    expect(await order({ type: 'goto', ...at(300, 300) })).toMatchObject({
      status: 422,
      body: { detail: expect.stringContaining('inside keep-out 1') },
    });
    expect((await vehicle()).control).toBe('approve');
    await reaches((await order({ type: 'home' })).body.id, 'done');
    expect((await vehicle()).control).toBe('manual');
  });

  it('are refused after an abort, until it is released', async () => {
    const waypoints = [at(100, 550), at(100, 50), at(100, 550), at(100, 50), at(100, 550), at(100, 50)];
    const { id } = (await order({ type: 'path', waypoints })).body;
    await reaches(id, 'executing');
    await reaches((await order({ type: 'abort' })).body.id, 'done');
    expect((await api.get(`${path}/${id}`)).history.at(-1).reason).toContain('abort request');
    expect((await order({ type: 'home' })).status).toBe(409);
    await api.request('PATCH', 'campaigns/fjord/vehicles/auv-1', { aborted: false });
    await reaches((await order({ type: 'hold' })).body.id, 'done');
  });
});
