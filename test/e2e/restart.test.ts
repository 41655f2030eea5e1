import { expect, it } from 'vitest';
import { commandLineOf } from '#runtime/system/processes';
import { at, fjord } from '#test/campaigns';
import { databasePid, scratch, up, writeCampaign } from '#test/processes';

const args = [
  writeCampaign(fjord({ vehicle: { budget: { distance: 50_000 } } })),
  '--simulate',
  '--speed',
  '100',
];
const PATH = 'campaigns/fjord/observations';
const used = async ({ api }) => (await api.get('campaigns/fjord/vehicles/auv-1')).budget?.used;

it.each([
  ['left behind', () => undefined],
  ['killed too', (pid) => process.kill(-pid, 'SIGKILL')],
])(
  'after kill -9 with the database %s, every acknowledged reading is there once and steering goes on',
  async (_, dealWith) => {
    const first = await up(args);
    await expect.poll(() => used(first)).toBeGreaterThan(300);
    const acknowledged = [];
    const item = (id) => ({
      id,
      platform: 'winch',
      time: '2026-05-27T08:00:00Z',
      ...at(50, 50),
      depth: 1,
      values: { salinity: 30 },
    });
    const posting = (async () => {
      for (let k = 0; (await first.api.post(PATH, { items: [item(`w${k}`)] })).status === 200; k++)
        acknowledged.push(`w${k}`);
    })().catch(() => undefined);
    await expect.poll(() => acknowledged.length).toBeGreaterThan(20);
    const [before, distance, oldDatabase] = [
      await first.api.list(PATH),
      await used(first),
      databasePid(first.data),
    ];
    await first.stop('SIGKILL');
    dealWith(oldDatabase);
    await posting;

    const second = await up(args, { data: first.data });
    expect((await second.api.post(PATH, { items: acknowledged.map(item) })).body.stored).toBe(0);
    await expect.poll(() => used(second)).toBeGreaterThan(distance + 600);
    const after = await second.api.list(PATH);
    expect(after.slice(0, before.length)).toEqual(before);
    const times = after.filter(({ platform }) => platform === 'auv-1').map(({ time }) => time);
    expect(new Set(times).size).toBe(times.length);
    const stages = (await second.api.list('campaigns/fjord/commands')).map(({ stage }) => stage);
    expect(new Set(stages.slice(0, -1))).toEqual(new Set(['done']));
    expect(second.link.split('#')[1]).toBe(first.link.split('#')[1]);
    expect(await commandLineOf(oldDatabase)).toBe('');
    await second.stop();
  },
);

it('a restart keeps a keep-out drawn during the mission, and a changed file says that it replaces it', async () => {
  const document = fjord({ vehicle: { control: 'manual' } });
  const folder = scratch();
  const start = (changes, data) =>
    up([writeCampaign({ ...document, ...changes }, folder), '--simulate'], { data });
  const keepOuts = async ({ api }) => (await api.get('campaigns/fjord')).area.keepOut.length;
  const first = await start();
  const before = await keepOuts(first);
  const keepOut = [0, 1, 2].map((k) => [at(20 + 30 * k, 20), at(40 + 30 * k, 20), at(30 + 30 * k, 40)]);
  expect((await first.api.request('PATCH', 'campaigns/fjord', { keepOut })).status).toBe(200);
  await first.stop();

  const second = await start({}, first.data);
  expect(await keepOuts(second)).toBe(3);
  await second.stop();

  const third = await start({ description: 'Changed' }, first.data);
  expect(await keepOuts(third)).toBe(before);
  expect(third.stderr).toMatch(/replaces these changes\. admin: Changed the keep-outs/);
  await third.stop();
});

it('a rehearsal survives the death of its database, and Ctrl-C leaves no process', async () => {
  const demo = await up(['examples/plume.yaml', '--simulate', '--speed', '100'], { detached: true });
  const readings = async () => (await demo.api.get('campaigns/plume-demo/vehicles/auv-1')).budget?.used ?? 0;
  await expect.poll(readings).toBeGreaterThan(100);
  const distance = await readings();
  process.kill(-databasePid(demo.data), 'SIGKILL');
  await demo.prints(/The database stopped/);
  await expect.poll(readings).toBeGreaterThan(distance + 800);
  const seconds = (await demo.api.list('campaigns/plume-demo/observations'))
    .map(({ time }) => Date.parse(time) / 1000)
    .sort();
  expect(seconds.at(-1) - seconds[0] + 1).toBe(seconds.length);

  const database = databasePid(demo.data);
  process.kill(-demo.child.pid, 'SIGINT');
  expect(await demo.exited).toBe(0);
  expect(await commandLineOf(database)).toBe('');
  expect(() => process.kill(-demo.child.pid, 0)).toThrow('ESRCH');
});
