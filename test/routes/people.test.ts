import { once } from 'node:events';
import { io } from 'socket.io-client';
import { describe, expect, it } from 'vitest';
import { fjord } from '#test/campaigns';
import { inProcess } from '#test/control';
import { afterFile, finished, halocline, TOKEN } from '#test/processes';

const { api: admin, as, listen, logged } = await inProcess(fjord({ vehicle: { control: 'manual' } }));
// For the feed and the CLI.
const url = await listen();
const passwordOf = (name) => `${name} at sea 1`;
const signIn = (name, password = passwordOf(name)) => as('').post('session', { name, password });

async function addUser(name, role) {
  expect((await admin.post('users', { name, role, password: passwordOf(name) })).status).toBe(201);
  const { token } = (await signIn(name)).body;
  return { ...as(token), token };
}

describe('users', () => {
  it('sign in and out', async () => {
    const ada = await addUser('ada', 'viewer');
    expect(await ada.get('session')).toEqual({ user: { name: 'ada', role: 'viewer' } });
    expect((await signIn('Ada', passwordOf('ada'))).body.user).toEqual({ name: 'ada', role: 'viewer' });
    expect((await ada.request('DELETE', 'session')).status).toBe(204);
    expect((await ada.request('GET', 'session')).status).toBe(401);
    expect(await admin.list('audit')).toContainEqual(
      expect.objectContaining({ actor: 'admin', action: 'Added the user ada as viewer.' }),
    );
  });

  it('get the same answer for a wrong name as for a wrong password, and few tries', async () => {
    await addUser('bo', 'viewer');
    const tries = await Promise.all(Array.from({ length: 7 }, (_, k) => signIn('bo', `guess ${k}`)));
    expect(tries.map(({ status }) => status).sort()).toEqual([401, 401, 401, 401, 401, 429, 429]);
    expect((await signIn('nobody')).body).toEqual(tries.find(({ status }) => status === 401).body);
    const refused = await signIn('bo');
    expect([refused.status, Number(refused.headers.get('retry-after')) > 0]).toEqual([429, true]);
    expect((await signIn('ada')).status).toBe(200);
  });

  it('cannot take the name of a service, a token or another user', async () => {
    for (const name of ['onboard', 'admin', 'ADA'])
      expect((await admin.post('users', { name, role: 'viewer', password: 'long enough' })).status).toBe(409);
  });

  it('change their own password, which ends their other sessions', async () => {
    const cy = await addUser('cy', 'viewer');
    const elsewhere = as((await signIn('cy')).body.token);
    const change = (current) => cy.request('PUT', 'session/password', { current, password: 'a new one!' });
    expect((await change('not it')).status).toBe(403);
    expect((await change(passwordOf('cy'))).status).toBe(204);
    expect((await elsewhere.request('GET', 'session')).status).toBe(401);
    expect((await cy.request('GET', 'session')).status).toBe(200);
    expect((await signIn('cy', 'a new one!')).status).toBe(200);
  });

  it('lose their sockets when they are removed, as a revoked token does', async () => {
    const { token } = await addUser('di', 'viewer');
    const made = await admin.post('tokens', { name: 'script', role: 'viewer' });
    for (const [secret, path] of [
      [token, 'users/di'],
      [made.body.token, 'tokens/script'],
    ]) {
      const socket = io(url, { auth: { token: secret }, reconnection: false });
      afterFile(() => socket.close());
      await once(socket, 'connect');
      const closed = once(socket, 'disconnect');
      await admin.request('DELETE', path);
      expect((await closed)[0]).toBe('io server disconnect');
    }
  });

  it('are managed from the command line', async () => {
    const user = (args, input = '') => {
      const run = halocline(['user', ...args, '--url', `${url}/#token=${TOKEN}`]);
      run.child.stdin.end(input);
      return finished(run);
    };
    expect(await user(['add', 'eve'], 'short\n')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('at least 8 characters'),
    });
    expect((await user(['add', 'eve', '--role', 'admin'], `${passwordOf('eve')}\n`)).code).toBe(0);
    expect((await user(['list'])).stdout).toMatch(/admin +eve/);
    expect((await signIn('eve')).body.user.role).toBe('admin');
    expect((await user(['remove', 'eve'])).code).toBe(0);
    expect((await signIn('eve')).status).toBe(401);
  });
});

describe('the pilot in charge', async () => {
  const [kari, ola] = [await addUser('kari', 'operator'), await addUser('ola', 'operator')];
  const [{ name: vehicle }] = await admin.list('campaigns/fjord/vehicles');
  const path = `campaigns/fjord/vehicles/${vehicle}`;
  const order = (who, type) => who.post('campaigns/fjord/commands', { vehicle, type });

  it('alone commands a vehicle, though any operator may abort it', async () => {
    expect((await order(ola, 'stop')).status).toBe(201);
    expect((await kari.post(`${path}/pilot/take`)).body.pilot).toMatchObject({ name: 'kari', requests: [] });
    const { document } = await admin.get('campaigns/fjord');
    const changed = { ...document, vehicles: [{ ...document.vehicles[0], control: 'auto' }] };
    for (const refused of [
      await order(ola, 'stop'),
      await order(admin, 'stop'),
      await ola.request('PATCH', path, { control: 'auto' }),
      await ola.request('PUT', 'campaigns/fjord', changed),
      await ola.post(`${path}/pilot/take`),
      await ola.post(`${path}/pilot/release`),
      await ola.post(`${path}/pilot/handover`, { to: 'ola' }),
    ])
      expect([refused.status, refused.body.detail]).toEqual([403, expect.stringContaining('kari')]);

    const abort = await order(ola, 'abort');
    expect(abort.body.history[0]).toMatchObject({ actor: 'ola' });
    expect((await ola.post(`campaigns/fjord/commands/${abort.body.id}/cancel`)).status).toBe(403);
    expect((await ola.request('PATCH', path, { aborted: false })).status).toBe(403);
    expect((await kari.request('PATCH', path, { aborted: false })).body.aborted).toBe(false);
  });

  it('hands over, or is relieved by an admin', async () => {
    expect((await ola.post(`${path}/pilot/request`)).body.pilot.requests).toEqual(['ola']);
    expect((await kari.post(`${path}/pilot/decline`, { name: 'ola' })).body.pilot.requests).toEqual([]);
    await ola.post(`${path}/pilot/request`);
    expect((await kari.post(`${path}/pilot/handover`, { to: 'ada' })).status).toBe(422);
    const { pilot } = (await kari.post(`${path}/pilot/handover`, { to: 'ola' })).body;
    expect(pilot).toMatchObject({ name: 'ola', requests: [] });
    expect([(await order(kari, 'stop')).status, (await order(ola, 'stop')).status]).toEqual([403, 201]);

    expect((await admin.post(`${path}/pilot/take`)).body.pilot.name).toBe('admin');
    await admin.post(`${path}/pilot/handover`, { to: 'ola' });
    await admin.request('PATCH', 'users/ola', { role: 'viewer' });
    expect((await admin.get(path)).pilot).toBeNull();
    expect((await order(ola, 'abort')).status).toBe(403);
  });
});

it('keeps passwords and tokens out of the log', () => {
  expect(logged.join()).toContain('A wrong password for bo');
  expect(logged.join()).not.toMatch(/at sea 1|guess \d|[0-9a-f]{48}|test-admin-token/);
});
