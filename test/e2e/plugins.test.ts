import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { at, fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { ROOT } from '#test/needs';
import { EXAMPLES, flags, isRunning, writePlugin } from '#test/plugins';
import { finished, halocline, scratch, TOKEN, up, writeCampaign } from '#test/processes';

const folder = scratch();
const [trap, pid] = ['trap', 'pid'].map((name) => join(folder, name));
/** Its strategy loops for as long as the trap is set. */
const lab = writePlugin(
  'lab.mjs',
  `import { existsSync, writeFileSync } from 'node:fs';
  export const kernel = defineKernel({ name: 'cauchy', correlation: (u) => 1 / (1 + u * u) });
  export const criterion = defineCriterion({ name: 'doubt', value: ({ sd }) => sd });
  const step = ({ position, water }) => {
    if (existsSync(${JSON.stringify(trap)})) for (writeFileSync(${JSON.stringify(pid)}, String(process.pid)); ;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    const waypoints = water.route({ ...position, east: position.east > 300 ? 200 : 400 });
    return waypoints && { waypoints };
  };
  export default [defineStrategy({ name: 'shuttle', timeLimit: 2, step }), defineStrategy({ name: 'patient', timeLimit: 600, step })];`,
  folder,
);

describeWith('python3', 'a study with plug-ins', () => {
  it('flies both examples beside the lawnmower, the same on one thread as on two', async () => {
    const args = ['study', join(ROOT, 'examples/plugins/campaign.yaml'), ...flags(EXAMPLES), '--json'];
    const study = (jobs) =>
      finished(halocline([...args, '--replicates', '8', '--budget', '800', '--jobs', jobs]));
    const [alone, shared] = [await study('1'), await study('2')];
    const { strategies } = JSON.parse(alone.stdout);
    expect(Object.keys(strategies)).toEqual(['front-seeker', 'straddle', 'lawnmower']);
    for (const { final, curve } of Object.values(strategies)) {
      expect(final.distance).toBeGreaterThan(500);
      expect(final.ibv).toBeLessThan(curve[0].ibv);
    }
    expect(shared.stdout).toBe(alone.stdout);
    for (const file of EXAMPLES) expect(readFileSync(file, 'utf8').split('\n').length).toBeLessThan(40);
  });

  it('ends on a failure with one line that names the file and the cause', async () => {
    const plugin = writePlugin('bad.py', '@strategy("bad")\ndef bad(view, options): return view.truth');
    const file = writeCampaign(fjord({ vehicle: { strategy: { name: 'bad' } } }));
    expect(await finished(halocline(['study', file, '--plugin', plugin, '--jobs', '2']))).toEqual({
      code: 1,
      stdout: '',
      stderr:
        "The strategy bad, of the plug-in bad.py, threw AttributeError: 'View' object has no attribute 'truth' (bad.py:3).\n",
    });
  });

  it('leaves no plug-in behind when it is killed', async () => {
    writeFileSync(trap, '');
    const file = writeCampaign(fjord({ vehicle: { strategy: { name: 'patient' } } }));
    const study = halocline(['study', file, '--plugin', lab, '--jobs', '1']);
    await expect.poll(() => existsSync(pid) && isRunning(readFileSync(pid, 'utf8') || NaN)).toBe(true);
    await study.stop('SIGKILL');
    await expect.poll(() => isRunning(readFileSync(pid, 'utf8'))).toBe(false);
  });
});

describeWith('python3', 'a fleet with plug-ins', () => {
  const auv = { ...fjord().vehicles[0], budget: { distance: 50_000 } };
  const file = writeCampaign(
    fjord({
      field: { covariance: { kernel: 'cauchy', sd: 1.5, range: { lateral: 300, depth: 4 } } },
      fleet: { separation: 0 },
      vehicles: [
        // First in turn, and its plug-in hangs for longer than these tests last.
        { ...auv, name: 'lost', start: at(100, 520), strategy: { name: 'patient' } },
        { ...auv, name: 'python', strategy: { name: 'straddle', reach: 200 } },
        { ...auv, name: 'scored', start: at(500, 100), strategy: { name: 'myopic', criterion: 'doubt' } },
        { ...auv, name: 'stuck', start: at(300, 520), strategy: { name: 'shuttle' } },
        {
          ...auv,
          name: 'aboard',
          start: at(500, 520),
          strategy: { name: 'shuttle' },
          link: { type: 'onboard' },
        },
      ],
    }),
  );
  const args = [file, '--simulate', '--speed', '30'];
  const env = { HALOCLINE_LINK_PORT: 0 };
  const plugins = flags([lab, EXAMPLES[1]]);
  let shore;
  const planned = async (vehicle) =>
    (await shore.api.list('campaigns/fjord/commands')).filter(
      (command) => command.vehicle === vehicle && command.decision && command.stage === 'done',
    );
  const alarms = async () =>
    (await shore.api.list('campaigns/fjord/alarms'))
      .flatMap(({ kind, clearedAt, message }) => (kind === 'plugin' && !clearedAt ? message : []))
      .sort();
  const obeys = async (order) => {
    const { body } = await shore.api.post('campaigns/fjord/commands', order);
    await expect
      .poll(async () => (await shore.api.get(`campaigns/fjord/commands/${body.id}`)).stage)
      .toBe('done');
  };
  const explain = async (id, ...more) =>
    finished(
      halocline(['explain', id, '--data', shore.data, ...more], { env: { HALOCLINE_ADMIN_TOKEN: TOKEN } }),
    );

  it('holds the vehicles whose plug-in hangs, steers the others, and recovers', async () => {
    writeFileSync(trap, '');
    shore = await up([...args, ...plugins], { env });
    const cause = 'is holding. The strategy shuttle, of the plug-in lab.mjs, did not answer within 2 s.';
    await expect.poll(alarms).toEqual([`aboard ${cause}`, `stuck ${cause}`]);
    for (const vehicle of ['python', 'scored'])
      await expect.poll(async () => (await planned(vehicle)).length).toBeGreaterThan(0);
    expect(await planned('stuck')).toEqual([]);

    await obeys({ vehicle: 'lost', type: 'abort' });

    rmSync(trap);
    await expect.poll(alarms).toEqual([]);
    for (const vehicle of ['stuck', 'aboard'])
      await expect.poll(async () => (await planned(vehicle)).length).toBeGreaterThan(0);
  });

  it('journals their decisions, which explain makes again', async () => {
    const [{ id, decision }] = await planned('python');
    expect(decision).toMatchObject({
      strategy: 'straddle',
      plugins: [expect.stringMatching(/^straddle\.py@\w{12}$/)],
    });
    expect(decision.candidates).toHaveLength(12);
    expect((await explain(id, ...plugins)).stdout).toContain('the same plan');
    expect((await explain(id)).stdout).toContain('It cannot be recomputed. The plug-in straddle.py');
  });

  it("has the model score by a plug-in's criterion", async () => {
    const { nodes } = await shore.api.get('campaigns/fjord/fields/salinity/score?criterion=doubt');
    expect(nodes.score.length).toBeGreaterThan(100);
    expect(Math.min(...nodes.score)).toBeLessThan(0.5);
    expect(Math.max(...nodes.score)).toBeLessThanOrEqual(1.5);
  });

  it('is resumed without them: it holds with alarms, and keeps its data and its obedience', async () => {
    const stored = (await shore.api.list('campaigns/fjord/observations')).length;
    expect(
      (await shore.api.request('PATCH', 'campaigns/fjord', { thresholds: { salinity: 27 } })).status,
    ).toBe(200);
    await shore.stop();
    shore = await up(args, { data: shore.data, env });
    const { api } = shore;
    await expect
      .poll(alarms)
      .toEqual(
        expect.arrayContaining(
          [
            'python is holding. The plug-in straddle.py',
            'scored is holding. The plug-in lab.mjs, which has doubt',
          ].map((text) => expect.stringContaining(text)),
        ),
      );
    expect((await api.get('campaigns/fjord')).fields[0].threshold).toBe(27);
    expect((await api.list('campaigns/fjord/observations')).length).toBeGreaterThanOrEqual(stored);
    expect((await api.request('GET', 'campaigns/fjord/fields/salinity')).status).toBe(200);
    const exported = await finished(
      halocline(['export', '--data', shore.data, '-o', join(folder, 'out.csv')], {
        env: { HALOCLINE_ADMIN_TOKEN: TOKEN },
      }),
    );
    expect(exported.code, exported.stderr).toBe(0);
    await obeys({ vehicle: 'stuck', type: 'abort' });

    expect((await api.request('PATCH', 'campaigns/fjord', { thresholds: { salinity: 26 } })).status).toBe(
      200,
    );
    const done = (await planned('python')).length;
    await api.request('PUT', 'campaigns/fjord/vehicles/python/strategy', { name: 'myopic' });
    await expect.poll(async () => (await planned('python')).length).toBeGreaterThan(done);

    const fresh = await api.post(
      'campaigns',
      fjord({ name: 'new', vehicle: { strategy: { name: 'straddle' } } }),
    );
    expect(fresh.body.detail).toContain('"straddle" is not supported. Use one of: lookahead');
    await shore.stop();
  });
});
