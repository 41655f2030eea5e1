import { expect, it } from 'vitest';
import { expectedError, thresholdOf } from '#lib/field/aim';
import { createModel } from '#lib/field/create-model';
import { at, box, fjord, open } from '#test/campaigns';
import { simpson } from '#test/dense';
import { targetsOf } from './goal.js';

const { salinity } = fjord().fields;
const both = { salinity, chlorophyll: { ...salinity, threshold: undefined } };

it('weighs nodes by polygon, depth and field, and lets the later region hold', async () => {
  const regions = [
    { weight: 0.5 },
    { boundary: box(-10, -10, 210, 610), depth: { min: 1 } },
    { name: 'Quay', boundary: box(-10, -10, 110, 110), weight: 0, fields: ['salinity'] },
  ];
  const { fields, chart } = await open(fjord({ fields: both, regions }));
  const expected = (isQuayLeftOut) =>
    chart.lattice.nodes.map(({ east, north, depth }) =>
      isQuayLeftOut && east < 110 && north < 110 ? 0 : east < 210 && depth > 1 ? 10 : 0.5,
    );
  expect(fields.map(({ weights }) => [...weights])).toEqual([expected(true), expected(false)]);
});

it('scores a design by what it teaches where it matters', async () => {
  const { fields, chart } = await open(
    fjord({ regions: [{ boundary: box(-10, -10, 210, 610), weight: 7 }] }),
  );
  const { nodes } = chart.lattice;
  const [field] = fields;
  const model = createModel(field, chart.lattice);
  const design = [40, 41, 55, 230].map((node) => nodes[node]);
  const { mean, variance } = model.map();
  const { covariance } = model.joint(nodes, design);
  const removed = nodes.map((_, k) => variance[k] - covariance[k * (nodes.length + 1)]);
  const settled = nodes.map((_, k) => {
    const square = (28 - mean[k]) ** 2 / variance[k];
    const top = Math.asin(removed[k] / variance[k]);
    return simpson((angle) => Math.exp(-square / (1 + Math.sin(angle))), 0, top, 100) / (2 * Math.PI);
  });
  const weighed = (values) => values.reduce((sum, value, k) => sum + field.weights[k] * value, 0);
  expect(model.score('ivr', [design], [])[0]).toBeCloseTo(weighed(removed), 6);
  expect(model.score('eibv', [design], [])[0]).toBeCloseTo(weighed(settled), 4);
});

it('puts a quantile where that share of the map is expected to lie below it', () => {
  const known = { mean: Float64Array.from({ length: 100 }, (_, k) => k), variance: new Float64Array(100) };
  expect(known.mean.filter((value) => value <= thresholdOf({ quantile: 0.9 }, known) + 1e-6)).toHaveLength(
    90,
  );
  const unknown = { mean: new Float64Array(9).fill(5), variance: new Float64Array(9).fill(4) };
  const threshold = thresholdOf({ quantile: 0.9 }, unknown);
  expect(threshold).toBeCloseTo(5 + 2 * 1.2815516, 5);
  expect(expectedError(unknown, threshold)).toEqual({
    expectedRmse: 2,
    expectedClassificationError: expect.closeTo(0.1, 6),
    bernoulliVariance: expect.closeTo(0.09, 6),
  });
});

it('gives a plain goal to the fields that are steered by, if it means anything there', async () => {
  const vehicle = { strategy: { name: 'lookahead', fields: { salinity: 1, chlorophyll: 2 } } };
  const goal = { misclassified: 0.05, rmse: { chlorophyll: 0.3 } };
  const { settings } = await open(fjord({ fields: both, vehicle, goal }));
  expect(Object.fromEntries(targetsOf(settings))).toEqual({
    salinity: { misclassified: 0.05 },
    chlorophyll: { rmse: 0.3 },
  });
});

const several = (fields, more) => ({
  fields: both,
  vehicle: { strategy: { name: 'lookahead', fields }, ...more },
});
it.each([
  [{ regions: [{ boundary: box(900, 900, 999, 999) }] }, /regions.*boundary.*holds no node/],
  [{ regions: [{ depth: { min: 5 } }] }, /holds no layer.*0\.5, 1\.5/],
  [{ regions: [{ weight: 0 }] }, /every node of salinity a weight of 0/],
  [{ regions: [{ fields: ['salinty'] }] }, /no field "salinty".*salinity/],
  [{ regions: [{ boundary: [at(0, 0), at(9, 9)] }] }, /regions.*boundary/],
  [{ field: { threshold: { quantile: 90 } } }, /write 0\.9/],
  [{ goal: { misclassified: 5 } }, /write 0\.05/],
  [{ goal: { action: 'home' } }, /needs misclassified, rmse/],
  [{ goal: { rmse: { oxygen: 1 } } }, /no field "oxygen"/],
  [{ goal: { misclassified: 0.05 }, field: { threshold: undefined } }, /needs a threshold/],
  [several({ salinity: 1, oxygen: 1 }), /no field "oxygen"/],
  [several({}), /must name a field/],
  [several({ salinity: 1, chlorophyll: 1 }, { sensors: ['salinity'] }), /auv-1 does not measure it/],
])('refuses %j, with the cause', async (changes, reason) => {
  await expect(open(fjord(changes))).rejects.toThrow(reason);
});
