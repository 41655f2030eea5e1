import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { runToEnd } from '#lib/core/numerics/job';
import { seededRandom } from '#lib/core/numerics/random';
import { box, fjord, open } from '#test/campaigns';
import { krige } from '#test/dense';
import { reading, rectangle, testField } from '#test/fields';
import { createModel } from '../create-model.js';
import { noiseAt } from '../field.js';
import { autoField, withTuning } from './auto-field.js';
import { BlockScore } from './block-score.js';
import { blocksOf } from './blocks.js';
import { fitTuning } from './fit-tuning.js';
import { Learner, taskOfRecord, tunedTo } from './learner.js';
import { SelfTuning } from './self-tuning.js';

const lattice = rectangle(600, 800, 100, [0.5, 2, 5]);
const front = ({ east, north, depth }) => 26 + 3 * Math.tanh((east - 400 + 0.3 * north) / 150) + 0.5 * depth;
const track = (count, seconds = 20) =>
  Array.from({ length: count }, (_, k) => {
    const at = {
      east: 400 + 380 * Math.sin(k / 9),
      north: 300 + 280 * Math.sin(k / 4 + 1),
      depth: 2.5 + 2.2 * Math.sin(k * 1.3),
    };
    return reading(at, front({ ...at, east: at.east + 70 }) + 0.4 * Math.sin(k * 2.1), seconds * k);
  });
const OPTIONS = { isNoiseKnown: false, variesWithDepth: true, variesWithTime: true };
const auto = (settings = {}) =>
  autoField(testField({ kind: 'points', prior: front, threshold: undefined, ...settings }), lattice, OPTIONS);
const unknown = (settings = {}) => auto({ prior: () => 0, isPriorEstimated: true, ...settings });
const gap = (a, b) => Math.max(...Array.from(a, (value, k) => Math.abs(value - b[k])));

function mapOf(field, readings, on = lattice) {
  const model = createModel(tunedTo(field, on, readings), on);
  model.assimilate(readings);
  const { mean, variance } = model.map();
  model.release();
  return { mean, sd: variance.map(Math.sqrt) };
}

// From a dense NumPy implementation of the two exponential scales, the mean's terms and the score, on `track(90)`.
const ANSWERS = JSON.parse(readFileSync(new URL('./dense-answers.json', import.meta.url), 'utf8'));

describe.each(['forecast', 'alone'])('against a dense implementation: %s', (name) => {
  const { L, H, level, theta, score, slopes, mean, sd, withNoise } = ANSWERS[name];
  const scale = (label, [size, l, h, T]) => ({
    [`${label}Sd`]: size,
    [`${label}Lateral`]: 2.995732 * l,
    [`${label}Depth`]: 2.995732 * h,
    [`${label}Drift`]: l / T,
  });
  const [upperGain, middleGain, lowerGain] = theta.slice(-3);
  const tuning = {
    ...scale('broad', theta),
    ...scale('fine', theta.slice(4)),
    ...{
      noise: theta[8],
      levelSd: theta[9],
      profileSd: theta[9],
      upperGain,
      middleGain,
      lowerGain,
      deepest: H,
    },
    ...(name === 'forecast' && {
      contrast: theta[10],
      shift: theta[11],
      shiftLateral: ((L / 2) * 4.743865) / Math.sqrt(3),
    }),
  };
  const given = auto(name === 'alone' && { prior: () => level });
  const field = withTuning(given, { ...given.auto, tuning });
  const readings = track(90);
  const bins = taskOfRecord(field, field.auto, lattice, readings).bins.map((bin, k) => ({
    ...bin,
    count: 1 + (k % 4),
    spread: 0.01 * (k % 3),
  }));

  it('predicts the same', () => {
    const model = createModel(field, lattice);
    model.assimilate(readings);
    const places = [0, 1, 2, 3, 4, 5].map((k) => ({
      east: 50 + 130 * k,
      north: 550 - 90 * k,
      depth: 0.2 + k,
      time: 400 * k,
    }));
    const found = model.predict(places);
    expect(gap(found.mean, mean)).toBeLessThan(1e-6);
    expect(gap(found.variance.map(Math.sqrt), sd)).toBeLessThan(1e-6);
    const noisy = places.map((place, k) => Math.sqrt(found.variance[k] + noiseAt(field, place) ** 2));
    expect(gap(noisy, withNoise)).toBeLessThan(1e-6);
  });

  it('has the same score and slopes', () => {
    const blocks = new BlockScore(blocksOf(bins), 0);
    expect(blocks.value(tuning)).toBeCloseTo(score, 6);
    const found = blocks.slopes(tuning);
    const ofScale = (label) => [
      found.get(`${label}Sd`),
      found.get(`${label}Lateral`) + found.get(`${label}Drift`),
      found.get(`${label}Depth`),
      -found.get(`${label}Drift`),
    ];
    const others = [
      ...(name === 'forecast' ? ['contrast', 'shift'] : []),
      'upperGain',
      'middleGain',
      'lowerGain',
    ];
    const ours = [
      ...['broad', 'fine'].flatMap(ofScale),
      found.get('noise'),
      found.get('levelSd') + found.get('profileSd'),
      ...others.map((dial) => found.get(dial)),
    ];
    expect(ours).toHaveLength(slopes.length);
    expect(gap(ours, slopes)).toBeLessThan(1e-6);
  });
});

it('has the gradient that finite differences give, for every dial', () => {
  const field = tunedTo(auto(), lattice, track(151));
  const { tuning } = field.auto;
  const score = new BlockScore(blocksOf(taskOfRecord(field, field.auto, lattice, track(151)).bins), 0);
  score.value(tuning);
  const slopes = score.slopes(tuning);
  const dials = Object.keys(tuning).filter((dial) => !/^(deepest|trend)/.test(dial));
  expect(dials).toHaveLength(23);
  for (const dial of dials) {
    const [up, down] = [1e-4, -1e-4].map((step) =>
      score.value({ ...tuning, [dial]: tuning[dial] * Math.exp(step) }),
    );
    expect(slopes.get(dial), dial).toBeCloseTo((up - down) / 2e-4, 5);
  }
});

it.each(['grid', 'points'])('maps and scores designs on %s as dense kriging does, as time passes', (kind) => {
  const field = tunedTo(auto({ kind }), lattice, track(90));
  const readings = [3, 40, 77, 120, 150, 41].map((node, k) => reading(lattice.nodes[node], 24 + k, 900 * k));
  const dense = (places, given) =>
    krige(
      {
        prior: field.prior,
        noise: 0,
        covariance: {
          between: (a, b) =>
            field.covariance.between(a, b) + (a === b && a.platform ? noiseAt(field, a) ** 2 : 0),
        },
      },
      places,
      given,
    );
  const model = createModel(field, lattice);
  model.assimilate(readings);
  for (const time of [4500, 9000]) {
    const nodes = lattice.nodes.map((node) => ({ ...node, time }));
    const now = dense(nodes, readings);
    expect(gap(model.map(time).mean, now.mean)).toBeLessThan(1e-8);
    const design = [lattice.nodes[10], lattice.nodes[140]];
    const after = dense(nodes, [...readings, ...design.map((node) => reading(node, 0, time))]);
    const removed = nodes.reduce((sum, _, k) => sum + now.variance[k] - after.variance[k], 0);
    expect(model.score('ivr', [design], [], time)[0]).toBeCloseTo(removed, 7);
  }
});

it('gives the same map from late readings, and after new parameters as if it had always had them', () => {
  const readings = track(400, 3).map((each, k) => ({
    ...each,
    east: 2 * k,
    north: 100,
    depth: 1 + Math.sin(k / 20),
  }));
  const field = tunedTo(auto(), lattice, readings);
  const [punctual, late] = [createModel(field, lattice), createModel(auto(), lattice)];
  punctual.assimilate(readings);
  late.assimilate(readings.filter((_, k) => k % 2).reverse());
  late.map();
  late.retune(field);
  late.assimilate(readings.filter((_, k) => k % 2 === 0));
  expect(punctual.save().belief.sites.length).toBeLessThan(300);
  expect(gap(late.map().mean, punctual.map().mean)).toBeLessThan(1e-8);
});

describe('with little to go on', () => {
  it.each([0, 1, 3])('stays near the forecast, or near %i readings, and says that it is unsure', (count) => {
    const readings = track(count);
    const truth = lattice.nodes.map((node) => front({ ...node, east: node.east + 70 }));
    for (const field of count > 0 ? [auto(), unknown()] : [auto()]) {
      const { mean, sd } = mapOf(field, readings);
      const held = truth.filter((value, k) => Math.abs(value - mean[k]) < 1.645 * sd[k]);
      expect(held.length / truth.length).toBeGreaterThan(0.7);
      expect(Math.max(...sd)).toBeLessThan(8);
      expect(gap(mean, truth)).toBeLessThan(8);
    }
  });

  it.each([0, 31.5, -4e12])('maps readings that are all %d', (value) => {
    const { mean, sd } = mapOf(
      unknown(),
      track(120).map((each) => ({ ...each, value })),
    );
    const size = Math.abs(value) || 1;
    expect(
      gap(
        mean,
        mean.map(() => value),
      ),
    ).toBeLessThan(1e-9 * size);
    expect(sd.every((each) => each > 0 && each < size)).toBe(true);
  });

  it('starts from what a known quantity can be, or from the threshold', async () => {
    for (const [salinity, level] of [
      [{}, 21.5],
      [{ threshold: 28 }, 28],
    ]) {
      const { fields, chart } = await open({
        name: 'a',
        area: { boundary: box(0, 0, 500, 500) },
        fields: { salinity },
      });
      const { mean, sd } = mapOf(fields[0], [], chart.lattice);
      expect([mean[0], sd[0] > 5, sd[0] < 15]).toEqual([level, true, true]);
    }
  });
});

it.each([
  [1e-9, 0],
  [1e9, 0],
  [1.8, 273],
])('gives the same map in a unit that is %d times as small and starts at %d', (gain, offset) => {
  const readings = track(120);
  const converted = readings.map((each) => ({ ...each, value: gain * each.value + offset }));
  for (const [field, other] of [
    [unknown(), unknown()],
    [auto(), auto({ prior: (at) => gain * front(at) + offset })],
  ]) {
    const [ours, theirs] = [mapOf(field, readings), mapOf(other, converted)];
    expect(
      gap(
        theirs.mean.map((value) => (value - offset) / gain),
        ours.mean,
      ),
    ).toBeLessThan(2e-3);
    expect(
      gap(
        theirs.sd.map((value) => value / gain),
        ours.sd,
      ),
    ).toBeLessThan(2e-3);
  }
});

it('drops a fit that predicts worse than the parameters in use, and says so', () => {
  const field = tunedTo(auto(), lattice, track(90));
  const task = taskOfRecord(field, field.auto, lattice, track(90));
  // A wrong idea of the area's size gives priors that no fit can overcome.
  const tuned = runToEnd(fitTuning({ ...task, setting: { ...task.setting, extent: 1e-3 } }));
  expect(tuned.tuning).toBeUndefined();
  expect(tuned.reason).toMatch(/worse, so the parameters in use were kept/);
  const broken = runToEnd(fitTuning({ ...task, bins: task.bins.with(3, { ...task.bins[3], east: NaN }) }));
  expect([broken.tuning, broken.reason]).toEqual([undefined, expect.stringContaining('failed')]);
});

it('holds a bounded sample of a day of 20 vehicles, from first to last, and refits at a steady pace', () => {
  const field = auto();
  const learner = new Learner(field, lattice);
  const { uniform } = seededRandom('day');
  const fits = [];
  for (let time = 0; time < 86_400; time += 60) {
    for (let k = 0; k < 20; k++)
      learner.add([
        reading({ east: 800 * uniform(), north: 600 * uniform(), depth: 1 }, 27, time, `auv-${k}`),
      ]);
    if (learner.isDue(fits.at(-1))) fits.push(learner.mark);
  }
  expect(learner.save().held.length).toBeLessThanOrEqual(2000);
  const times = learner.task(field.auto, new Map()).bins.map(({ time }) => time);
  expect(times.length).toBeLessThanOrEqual(1000);
  expect([Math.min(...times) < 43_200, Math.max(...times)]).toEqual([true, 86_340]);
  expect(fits.filter(({ time }) => time > 43_200)).toHaveLength(24);
});

it.each([
  ['a lognormal field', { likelihood: 'lognormal', floor: 0.01 }],
  ['counts', { likelihood: 'poisson' }],
  ['a gmrf', { model: 'gmrf' }],
  [
    'advection',
    { model: 'advection', prior: 25, advection: { currents: { east: 0, north: 0 }, diffusion: 0 } },
  ],
  ['a noise that is given', { noise: 0.3 }],
])('learns %s as readings come', async (_, settings) => {
  const document = fjord({
    vehicles: [],
    area: { boundary: box(0, 0, 800, 600), keepOut: [], spacing: 100, depths: [1, 3] },
  });
  const { fields, chart } = await open({ ...document, simulation: {}, fields: { x: settings } });
  const [field] = fields;
  const model = createModel(field, chart.lattice);
  const tuning = new SelfTuning(field, chart.lattice, model);
  const random = seededRandom('learns');
  const truth = (at) => field.likelihood.toField(4 * (front(at) - 20));
  for (const each of track(120)) {
    const noise = settings.likelihood ? 0.02 : 0.3;
    tuning.assimilate([{ ...each, value: field.likelihood.simulate(truth(each), noise, random) }]);
    tuning.refitIfDue();
  }
  const { mean, variance } = model.map();
  const errors = chart.lattice.nodes.map((node, k) => mean[k] - truth(node));
  const values = chart.lattice.nodes.map(truth);
  const range = Math.max(...values) - Math.min(...values);
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.1 * range);
  expect(errors.filter((error, k) => error ** 2 < 2.71 * variance[k]).length / errors.length).toBeGreaterThan(
    0.75,
  );
});

it('predicts on a grid where it is asked, since its noise leaves out the slope across a cell', () => {
  const slope = ({ east, depth }) => 20 + east / 100 + depth;
  const readings = track(120).map((each) => ({ ...each, value: slope(each) }));
  const model = createModel(tunedTo(unknown({ kind: 'grid' }), lattice, readings), lattice);
  model.assimilate(readings);
  const places = readings.slice(100).map(({ east, north, depth }) => ({ east, north, depth }));
  expect(gap(model.predict(places).mean, places.map(slope))).toBeLessThan(0.05);
});

it('fits a young record in short blocks, and does not let it tilt the whole of a forecast', () => {
  const lane = (metres) =>
    track(40, 18).map((each, k) => ({ ...each, east: (metres * k) / 40, north: (metres * k) / 60 }));
  const [short, long] = [200, 800].map((metres) => tunedTo(auto(), lattice, lane(metres)).auto);
  expect(short.isFitted).toBe(true);
  expect(short.tuning.trendSd).toBeLessThan(0.1 * short.setting.forecastSd);
  expect(long.tuning.trendSd).toBeGreaterThan(0.7 * long.setting.forecastSd);
});
