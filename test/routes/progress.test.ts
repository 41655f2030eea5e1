import { expect, it } from 'vitest';
import { at, box, fjord } from '#test/campaigns';
import { inProcess } from '#test/control';

const { salinity } = fjord().fields;
const { api } = await inProcess(
  fjord({
    fields: {
      salinity,
      oxygen: { ...salinity, threshold: undefined },
      nitrate: { ...salinity, threshold: { quantile: 0.25 } },
    },
    regions: [{ name: 'Mouth', boundary: box(190, -10, 410, 210), weight: 3, fields: ['oxygen'] }],
  }),
);
const present = async (field) => (await api.list(`campaigns/fjord/progress?field=${field}`)).at(-1);
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

it('ends with the error that the present map expects, which falls with readings', async () => {
  const before = await present('salinity');
  const items = Array.from({ length: 40 }, (_, k) => ({
    ...{ id: `${k}`, platform: 'auv-1', time: new Date(1.7e12 + 15_000 * k).toISOString() },
    ...{ ...at(15 * k, 150), depth: 0.5 },
    values: { salinity: 30, oxygen: 30, nitrate: 30 },
  }));
  await api.post('campaigns/fjord/observations', { items });
  const after = await present('salinity');
  const { nodes } = await api.get('campaigns/fjord/fields/salinity');
  expect(after).toMatchObject({ distance: 0, threshold: 28, goal: null, regions: [] });
  expect(after.expectedClassificationError).toBeCloseTo(
    mean(nodes.excursion.map((p) => Math.min(p, 1 - p))),
    6,
  );
  expect(after.expectedClassificationError).toBeLessThan(before.expectedClassificationError);
});

it('gives the expected RMSE by the weights, and in each region, where there is no threshold', async () => {
  const progress = await present('oxygen');
  const { nodes } = await api.get('campaigns/fjord/fields/oxygen');
  const [low, high] = [at(190, 0), at(410, 210)];
  const variances = nodes.sd.map((sd) => sd * sd);
  const inside = variances.filter(
    (_, k) => nodes.lon[k] > low.lon && nodes.lon[k] < high.lon && nodes.lat[k] < high.lat,
  );
  expect(progress).not.toHaveProperty('expectedClassificationError');
  expect(progress.regions).toEqual([
    { name: 'Mouth', expectedRmse: expect.closeTo(Math.sqrt(mean(inside)), 6) },
  ]);
  expect(progress.expectedRmse).toBeCloseTo(Math.sqrt(mean([...variances, ...inside, ...inside])), 6);
  expect((await api.get('campaigns/fjord')).regions).toMatchObject([
    { name: 'Mouth', weight: 3, depth: null },
  ]);
});

it('gives a quantile as the threshold that it now stands for', async () => {
  const { threshold, nodes } = await api.get('campaigns/fjord/fields/nitrate');
  expect(mean(nodes.excursion)).toBeCloseTo(0.25, 6);
  expect((await present('nitrate')).threshold).toBeCloseTo(threshold, 6);
});

it('takes new regions, a goal and a quantile, and refuses what cannot be meant', async () => {
  const patch = (body) => api.request('PATCH', 'campaigns/fjord', body);
  const changes = {
    regions: [{ depth: { max: 1 } }],
    goal: { misclassified: 0.01 },
    thresholds: { salinity: { quantile: 0.5 } },
  };
  expect((await patch(changes)).body.fields[0]).toMatchObject({ threshold: null, quantile: 0.5 });
  expect(await present('salinity')).toMatchObject({
    regions: [{ name: 'Region 1' }],
    goal: { misclassified: 0.01, reached: false },
  });
  expect((await patch({ regions: [{ depth: { min: 9 } }] })).body.detail).toMatch(/holds no layer/);
  await patch({ goal: null });
  expect((await present('salinity')).goal).toBeNull();
  expect(await api.request('GET', 'campaigns/fjord/progress?field=salinty')).toMatchObject({
    status: 404,
    body: { detail: expect.stringContaining('"salinity"') },
  });
});
