import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { at, fjord } from '#test/campaigns';
import { ROOT } from '#test/needs';
import { finished, halocline, scratch, writeCampaign } from '#test/processes';

const strategies = { adaptive: { name: 'myopic' }, twin: { name: 'myopic' }, lanes: { name: 'lawnmower' } };
const file = writeCampaign(fjord({ study: { strategies } }));
const study = async (...args) =>
  JSON.parse((await finished(halocline(['study', ...args, '--json']))).stdout).strategies;

it('gives every strategy the same oceans, and its errors are as large as the model says', async () => {
  const { adaptive, twin, lanes } = await study(file, '--replicates', '30');
  expect(twin).toEqual(adaptive);
  expect(lanes.curve[0]).toEqual(adaptive.curve[0]);
  for (const { final, curve } of [adaptive, lanes]) {
    expect(final.ibv).toBeLessThan(0.7 * curve[0].ibv);
    expect(Math.abs(final.rmse ** 2 / final.variance - 1)).toBeLessThan(0.2);
  }
});

it('follows --strategy, --budget and --seed', async () => {
  const run = (seed) =>
    study(file, '--strategy', 'lanes', '--budget', '900', '--replicates', '2', '--seed', seed);
  const [first, again, other] = [await run('5'), await run('5'), await run('6')];
  expect(Object.keys(first)).toEqual(['lanes']);
  expect(first.lanes.final.distance).toBeLessThanOrEqual(900.001);
  expect(again).toEqual(first);
  expect(other.lanes.final.rmse).not.toBe(first.lanes.final.rmse);
});

it('leaves out the metrics that need a threshold', async () => {
  const { myopic } = await study(
    writeCampaign(fjord({ field: { threshold: undefined } })),
    '--replicates',
    '1',
  );
  expect(myopic.final).toHaveProperty('rmse');
  expect(['ibv', 'classificationError'].filter((key) => key in myopic.final)).toEqual([]);
});

it('prints a table and writes a report', async () => {
  const report = join(scratch(), 'report.html');
  const { stdout } = await finished(halocline(['study', file, '--replicates', '2', '--report', report]));
  expect(stdout).toMatch(/^lanes +\d+ m +0\.\d\d +[\d.]+ ± /m);
  const page = readFileSync(report, 'utf8');
  expect(page.match(/<figcaption>(The first truth|Its final map|Traffic)/g)).toHaveLength(9);
  expect(page).toContain('aria-label="IBV by distance"');
});

it('gives the same result on one thread as on two, with differences paired truth by truth', async () => {
  const [one, two] = [
    await study(file, '--replicates', '3', '--jobs', '1'),
    await study(file, '--replicates', '3', '--jobs', '2'),
  ];
  expect(two).toEqual(one);
  const { final, difference, percentiles } = one.adaptive;
  expect(difference.mean.ibv).toBeCloseTo(final.ibv - one.lanes.final.ibv, 9);
  expect([percentiles.p5.ibv < percentiles.p50.ibv, percentiles.p50.ibv < percentiles.p95.ibv]).toEqual([
    true,
    true,
  ]);
});

it('has three vehicles learn more together than apart', async () => {
  const [vehicle] = fjord({ vehicle: { budget: { distance: 700 } } }).vehicles;
  const vehicles = ['a', 'b', 'c'].map((name) => ({ ...vehicle, name }));
  const fleets = { together: { name: 'lookahead' }, apart: { name: 'lookahead', coordinate: false } };
  const { together, apart } = await study(
    writeCampaign(fjord({ vehicles, study: { strategies: fleets } })),
    '--replicates',
    '6',
  );
  expect(together.final.ibv).toBeLessThan(apart.final.ibv);
});

it("draws a truth from another field's model", async () => {
  const { salinity } = fjord().fields;
  const fields = { salinity, rough: { ...salinity, covariance: { ...salinity.covariance, sd: 15 } } };
  const campaign = fjord({ fields, simulation: { truth: { salinity: { drawFrom: 'rough' } } } });
  const [own, other] = [
    await study(file, '--replicates', '1'),
    await study(writeCampaign(campaign), '--replicates', '1'),
  ];
  expect(other.myopic.curve[0].rmse / own.adaptive.curve[0].rmse).toBeCloseTo(10, 6);
});

it.each([
  [{ start: at(300, 300) }, /start.*keep-out/],
  [{ end: at(500, 500), budget: { distance: 300 } }, /budget/],
])('refuses an impossible task with the reason: %j', async (vehicle, reason) => {
  const { code, stderr } = await finished(halocline(['study', writeCampaign(fjord({ vehicle }))]));
  expect([code, stderr]).toEqual([1, expect.stringMatching(reason)]);
});

it.each(readdirSync(join(ROOT, 'examples')).filter((name) => name.endsWith('.yaml')))(
  'runs examples/%s',
  async (name) => {
    // The plankton survey's first legs are over 3 km long, and it must get back.
    const budget = name === 'plankton.yaml' ? '8000' : '1500';
    const results = await study(join(ROOT, 'examples', name), '--replicates', '1', '--budget', budget);
    for (const { final } of Object.values(results)) expect(final.distance).toBeGreaterThan(500);
  },
);
