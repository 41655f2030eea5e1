import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';
import { finished, halocline, scratch, up } from '#test/processes';

const [MISSION, SINMOD] = ['AUVData', 'sinmod'].map((name) => shared(`data/nidelva/2021-05-27/${name}.csv`));
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

describeWith('shared', 'the mission of 27 May 2021', () => {
  it('goes through import, query, correction, map and report', { timeout: 400_000 }, async () => {
    const [folder, server] = [scratch(), await up([shared('campaigns/nidelva-survey.yaml')])];
    const cli = (...args) => finished(halocline([...args, '--data', server.data], { cwd: folder }));
    const get = (path) => server.api.get(`campaigns/nidelva-survey/${path}`);
    const [rows, modelled] = [MISSION, SINMOD].map((file) =>
      parse(readFileSync(file), { columns: true, cast: true }),
    );
    await cli('import', MISSION, '--platform', 'lauv');

    const deep = rows.filter(({ depth }) => depth >= 10).map(({ salinity }) => salinity);
    expect((await get('observations/bins?variable=salinity&minDepth=10')).items).toMatchObject([
      { count: deep.length, mean: expect.closeTo(mean(deep), 9) },
    ]);

    await cli('correct-track', 'lauv');
    const longestStep = (track) =>
      Math.max(
        ...track
          .slice(1)
          .map((to, k) =>
            rows[k + 1].timestamp - rows[k].timestamp === 1 ? geodesicDistance(track[k], to) : 0,
          ),
      );
    expect(longestStep(rows)).toBeGreaterThan(80);
    expect(
      longestStep(
        await server.api.list('campaigns/nidelva-survey/observations?positions=corrected&limit=10000'),
      ),
    ).toBeLessThan(8);

    const { lat, lon, depth, salinity, timestamp } = rows.findLast(
      (row) => Math.abs(row.depth - 5) < 0.2 && row.timestamp < 1_622_115_600,
    );
    const [estimate] = (
      await get(
        `fields/salinity/estimates/point?lat=${lat}&lon=${lon}&depth=${depth}&time=${new Date(1000 * timestamp).toISOString()}`,
      )
    ).items;
    expect(Math.abs(estimate.mean - salinity)).toBeLessThan(0.3);

    expect(await cli('report', '--positions', 'corrected', '--ocean-model', SINMOD)).toMatchObject({
      code: 0,
    });
    const report = readFileSync(join(folder, 'nidelva-survey-report.html'), 'utf8');
    for (const part of [
      'From 7,432 readings',
      'Model of salinity under lauv',
      'Corrected dives',
      'Measured minus modelled salinity',
    ])
      expect(report).toContain(part);
    expect(report).not.toContain('Left out');
    const gaps = rows.flatMap((row, k) =>
      row.depth >= 0.25 && row.depth <= 6 ? [row.salinity - modelled[k].salinity] : [],
    );
    expect((await get('fields/salinity/residuals?model=ocean-model-sinmod.csv')).byPlatform).toMatchObject([
      {
        count: gaps.length,
        bias: expect.closeTo(mean(gaps), 2),
        rmse: expect.closeTo(Math.sqrt(mean(gaps.map((gap) => gap ** 2))), 2),
      },
    ]);
  });
});
