import { describe, expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { expectSame, krige } from '#test/dense';
import { advection, reading, rectangle, testField } from '#test/fields';
import { createModel } from './create-model.js';
import { drawField } from './draw-field.js';
import { hindcast } from './hindcast.js';
import { poisson } from './likelihood.js';

const lattice = rectangle(600, 600, 50, [1]);
const MODELS = {
  grid: { kind: 'grid' },
  points: { kind: 'points' },
  gmrf: { kind: 'gmrf' },
  advection: advection({ east: 0.001, north: 0 }, { processNoise: undefined }),
};

/** The reference surveys the south, and `b` the north, with some water in common. */
function survey(field, sensor = (x) => x, seed = 'survey') {
  const random = seededRandom(seed);
  const truth = drawField(field, lattice, random);
  const fly = (platform, isCovered, start, read) =>
    lattice.nodes.filter(isCovered).map((node, k) => {
      const at = { ...node, time: start + 30 * k };
      return reading(at, field.likelihood.simulate(read(truth(at)), field.noise, random), at.time, platform);
    });
  const readings = [
    ...fly(
      'a',
      ({ north }) => north < 375,
      0,
      (x) => x,
    ),
    ...fly('b', ({ north }) => north > 175, 1500, sensor),
  ];
  const error = (model) =>
    Math.hypot(...model.map().mean.map((mean, k) => mean - truth({ ...lattice.nodes[k], time: model.now }))) /
    13;
  return { readings, error };
}

function fed(field, readings, isFused = true) {
  const model = createModel(field, lattice, { isFused });
  model.assimilate(readings);
  return model;
}

describe.each(Object.keys(MODELS))('%s', (kind) => {
  const field = testField({ model: MODELS[kind], noise: 0.2, range: { lateral: 400, time: 2e6 } });

  it('shows a miscalibrated sensor as a bias, and not as a front', () => {
    const { readings, error } = survey(field, (x) => x + 2);
    const model = fed(field, readings);
    const { reference, comparisons } = model.sensors();
    expect(reference).toBe('a');
    expect(comparisons.get('b')).toMatchObject({ gain: 1, isCorrected: true });
    expect(Math.abs(comparisons.get('b').offset - 2)).toBeLessThan(0.15);
    expect(error(model)).toBeLessThan(0.25);
    expect(error(fed(field, readings, false))).toBeGreaterThan(1);
  });

  it('finds a gain', () => {
    const { readings, error } = survey(field, (x) => 1.3 * x - 8);
    const model = fed(field, readings);
    expect(Math.abs(model.sensors().comparisons.get('b').gain - 1.3)).toBeLessThan(0.06);
    expect(error(model)).toBeLessThan(0.3);
  });

  it('leaves a sound sensor alone', () => {
    const { readings } = survey(field);
    expectSame(fed(field, readings).map(), fed(field, readings, false).map());
  });

  it('goes on from a saved state as if it had never stopped', () => {
    const { readings } = survey(field, (x) => x + 2);
    const [head, tail] = [
      readings.slice(0, 150),
      [{ ...readings[149], value: 20, time: readings[149].time + 5 }, ...readings.slice(150)],
    ];
    const resumed = createModel(field, lattice, {
      isFused: true,
      saved: structuredClone(fed(field, head).save()),
    });
    resumed.assimilate(tail);
    const unbroken = fed(field, [...head, ...tail]);
    expectSame(resumed.map(), unbroken.map());
    expect(resumed.check().rmse).toBeCloseTo(unbroken.check().rmse, 9);
  });

  it('covers unseen readings when it is right, and says so when it is not', () => {
    const surveys = [1, 2, 3].map((seed) => survey(field, undefined, seed).readings);
    const coverage = (believed) =>
      surveys.reduce((sum, readings) => sum + fed(believed, readings).check().coverage / 3, 0);
    expect(Math.abs(coverage(field) - 0.9)).toBeLessThan(0.05);
    expect(
      coverage(
        testField({
          model: MODELS[kind],
          noise: 0.05,
          covariance: { sd: 0.3 },
          range: { lateral: 400, time: 2e6 },
        }),
      ),
    ).toBeLessThan(0.6);
  });
});

it('takes the named reference, and compares nothing that it never meets', () => {
  const field = testField({ reference: 'b', range: { lateral: 400 } });
  const { readings } = survey(field, (x) => x + 2);
  expect(fed(field, readings).sensors().comparisons.get('a').offset).toBeLessThan(-1.8);
  const apart = readings.filter(({ platform, north }) => (platform === 'a' ? north < 25 : north > 575));
  expect(fed(field, apart).sensors().comparisons.size).toBe(0);
});

it('finds that one counter sees three times as much', () => {
  const field = testField({
    likelihood: poisson(1e-3),
    prior: () => 3,
    covariance: { sd: 0.6 },
    range: { lateral: 400 },
  });
  const { readings, error } = survey(field, (x) => x + Math.log(3));
  const model = fed(field, readings);
  expect(Math.abs(model.sensors().comparisons.get('b').offset - Math.log(3))).toBeLessThan(0.15);
  expect(error(model)).toBeLessThan(0.2);
});

it('hindcasts the start of a record that a live model would have forgotten', () => {
  const field = testField({ maxPoints: 20, range: { time: 1000 } });
  const { uniform, normal } = seededRandom('record');
  const readings = Array.from({ length: 100 }, (_, k) =>
    reading(lattice.nodes[Math.floor(3 * uniform())], 27 + normal(), 200 * k),
  );
  const moments = [450, 19_000, 9100].map((time) => ({ ...lattice.nodes[1], time }));
  expectSame(hindcast(field, lattice, readings, moments), krige(field, moments, readings), 0.01);
});
