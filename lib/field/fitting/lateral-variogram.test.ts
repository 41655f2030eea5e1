import { expect, it } from 'vitest';
import { fjord, open } from '#test/campaigns';
import { fitSites } from './fit-sites.js';
import { lateralVariogram } from './lateral-variogram.js';
import { withParameters } from './parameters.js';

it('gives (ah)²/2 for a slope a, and each model’s nugget + σ²(1 − ρ)', async () => {
  const covariance = { kernel: 'exponential', sd: 2, range: { lateral: 300 } };
  const { fields, chart } = await open(
    fjord({ field: { model: 'points', prior: 20, covariance, noise: 0.5 } }),
  );
  // 20 m apart over 560 m, so that each bin holds one lag.
  const readings = Array.from({ length: 29 }, (_, k) => ({
    east: 20 * k,
    north: 100,
    depth: 0.5,
    time: k,
    platform: 'a',
    value: 20 + 0.01 * 20 * k,
  }));
  const after = withParameters(fields[0], { covariance: { sd: 1, range: { lateral: 100 } }, noise: 0.1 });
  const bins = lateralVariogram(fitSites(fields[0], chart.lattice, readings), fields[0], after);
  expect(bins).toEqual(
    Array.from({ length: 13 }, (_, k) => 20 * (k + 1)).map((lag) => ({
      lag: expect.closeTo(lag, 9),
      pairs: 29 - lag / 20,
      observed: expect.closeTo((0.01 * lag) ** 2 / 2, 9),
      before: expect.closeTo(0.25 + 4 * (1 - 0.05 ** (lag / 300)), 2),
      after: expect.closeTo(0.01 + 1 - 0.05 ** (lag / 100), 2),
    })),
  );
});
