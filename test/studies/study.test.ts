import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fjord } from '#test/campaigns';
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
  expect(Object.keys(myopic.final).sort()).toEqual(['distance', 'relativeError', 'rmse', 'variance']);
});

it('prints a table and writes a report', async () => {
  const report = join(scratch(), 'report.html');
  const { stdout } = await finished(halocline(['study', file, '--replicates', '2', '--report', report]));
  expect(stdout).toMatch(/^lanes +\d+ m +0\.\d\d +[\d.]+ ± /m);
  expect(readFileSync(report, 'utf8').match(/<polyline/g)).toHaveLength(12);
});
