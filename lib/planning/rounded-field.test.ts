import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { createModel } from '#lib/field/create-model';
import { largestGap } from '#test/dense';
import { reading, rectangle, testField } from '#test/fields';
import { localField } from './local-field.js';
import { roundedField } from './rounded-field.js';

it('gives the same answers from a model that was asked along the way as from one built afresh', async () => {
  const [field, lattice] = [testField(), rectangle(300, 300, 50, [1, 2])];
  const [live, fresh] = [createModel(field, lattice), createModel(field, lattice)];
  const { uniform, normal } = seededRandom('history');
  for (let k = 0; k < 60; k++) {
    const node = lattice.nodes[Math.floor(uniform() * lattice.nodes.length)];
    const readings = [reading(node, field.prior(node) + normal(), 20 * k)];
    for (const model of [live, fresh]) model.assimilate(readings);
    live.map();
  }
  const places = lattice.nodes.slice(0, 3);
  const answers = async (view) => [
    ...(await view.map()).mean,
    ...(await view.map()).variance,
    ...(await view.predict(places)).variance,
    ...(await view.score('ivr', [places], [])),
    ...(await view.scoreNodes('variance', [])),
    ...(await view.joint(places, [])).covariance,
  ];
  const views = [live, fresh].map((model) => localField(model, field));
  const [exact, rounded] = [views, views.map(roundedField)].map((pair) => Promise.all(pair.map(answers)));
  expect(largestGap(...(await exact))).toBeGreaterThan(0);
  expect(largestGap(...(await rounded))).toBe(0);
  expect(largestGap((await exact)[0], (await rounded)[0])).toBeLessThan(1e-7);
});
