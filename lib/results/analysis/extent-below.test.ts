import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { createModel } from '#lib/field/create-model';
import { drawField } from '#lib/field/draw-field';
import { fjord, open } from '#test/campaigns';
import { extentBelow } from './extent-below.js';

it('gives an interval that holds the true volume about nine times in ten', async () => {
  const { fields, chart } = await open(
    fjord({ area: { keepOut: [], spacing: 75, depths: [0, 1, 4] }, field: { prior: 28 } }),
  );
  const [[field], { lattice }] = [fields, chart];
  const thickness = { 0: 0.5, 1: 2, 4: 1.5 };
  const width = (metres) => (metres < 1 || metres > 599 ? 37.5 : 75);
  const held = Array.from({ length: 20 }, (_, seed) => {
    const random = seededRandom('extent', seed);
    const truth = drawField(field, lattice, random);
    const model = createModel(field, lattice);
    model.assimilate(
      lattice.nodes
        .filter((_, k) => k % 23 === 0)
        .map((node) => ({
          ...node,
          time: 0,
          platform: 'a',
          value: truth(node) + field.noise * random.normal(),
        })),
    );
    const { interval, whole } = extentBelow(model, chart, 28);
    model.release();
    expect(whole).toBeCloseTo(600 ** 2 * 4, -1);
    const volume = lattice.nodes.reduce(
      (sum, node) => sum + (truth(node) < 28) * width(node.east) * width(node.north) * thickness[node.depth],
      0,
    );
    expect(interval[1] - interval[0]).toBeLessThan(whole / 2);
    return volume >= interval[0] && volume <= interval[1];
  });
  expect(held.filter(Boolean).length).toBeGreaterThanOrEqual(15);
});
