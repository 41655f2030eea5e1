import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Lattice } from '#lib/core/geo/lattice';
import { SafeWater } from '#lib/core/geo/safe-water';
import { withScratch } from '#lib/core/numerics/arena';
import { normalCdf } from '#lib/core/numerics/normal-cdf';
import { seededRandom } from '#lib/core/numerics/random';
import { ring } from '#test/campaigns';
import { krige, largestGap, simpson } from '#test/dense';
import { reading, rectangle, testField } from '#test/fields';
import { createModel } from '../create-model.js';
import { bernoulliVariance } from '../excursion.js';
import { eibvGain } from './map-gain.js';

const density = (z) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
const total = (values) => values.reduce((a, b) => a + b, 0);

it('gives the expectation of p(1 − p) over the reading to come', () => {
  const gain = (a, rho) =>
    withScratch((scratch) => eibvGain({ mean: [0], variance: [1] }, a, scratch)(scratch.vector([rho, 0])));
  fc.assert(
    fc.property(
      fc.integer({ min: -700, max: 700 }),
      fc.integer({ min: 0, max: 990 }),
      (hundredths, thousandths) => {
        const [a, rho] = [hundredths / 100, thousandths / 1000];
        const integrand = (z) =>
          bernoulliVariance((a - Math.sqrt(rho) * z) / Math.sqrt(1 - rho)) * density(z);
        expect(bernoulliVariance(a) - gain(a, rho)).toBeCloseTo(simpson(integrand, -9, 9), 7);
      },
    ),
    { numRuns: 300 },
  );
  expect(gain(0.7, 1)).toBeCloseTo(bernoulliVariance(0.7), 8);
});

describe.each(['grid', 'points'])('%s, against dense kriging 500 s after the last reading', (kind) => {
  const lattice = rectangle(200, 200, 50, [1, 2, 3]);
  const field = testField({ kind, range: { time: 8000 } });
  const TIME = 800;
  const nodes = lattice.nodes.map((node) => ({ ...node, time: TIME }));
  const readings = [3, 4, 40, 41].map((node, k) => reading(nodes[node], 26 + k, 100 * k));
  const model = createModel(field, lattice);
  model.assimilate(readings);
  const given = (places, planned) =>
    krige(field, places, [...readings, ...planned.map((place) => reading(place, 0, TIME))]);
  const now = given(nodes, []);
  const outside = [250, 300].map((east) => ({ east, north: 100, depth: 1, time: TIME }));
  const pending = [nodes[8], outside[0]];

  function gains(planned) {
    const removed = given(nodes, planned).variance.map((left, k) => now.variance[k] - left);
    const falls = removed.map((v, k) => {
      const a2 = (27.5 - now.mean[k]) ** 2 / now.variance[k];
      return simpson(
        (angle) => Math.exp(-a2 / (1 + Math.sin(angle))),
        0,
        Math.asin(v / now.variance[k]),
        200,
      );
    });
    return { ivr: total(removed), eibv: total(falls) / (2 * Math.PI) };
  }

  it('scores paths that share prefixes, over several calls', () => {
    const { uniform } = seededRandom('paths');
    const choices = [nodes[9], nodes[34], nodes[60], ...outside];
    for (const planned of [pending, pending, [], [nodes[8]]]) {
      const designs = Array.from({ length: 12 }, () =>
        Array.from({ length: Math.floor(5 * uniform()) }, () => choices[Math.floor(5 * uniform())]),
      );
      const expected = designs.map((design) => gains([...planned, ...design]));
      for (const name of ['eibv', 'ivr'])
        expect(
          largestGap(
            model.score(name, designs, planned, TIME),
            expected.map((gain) => gain[name]),
          ),
        ).toBeLessThan(1e-6);
    }
  });

  it('scores every node', () => {
    expect(
      largestGap(
        model.scoreNodes('eibv', pending, TIME),
        nodes.map((node) => gains([...pending, node]).eibv),
      ),
    ).toBeLessThan(1e-6);
    expect(model.scoreNodes('variance', pending, TIME, [7])[0]).toBeCloseTo(
      given(nodes, pending).variance[7],
      9,
    );
  });

  it('gives the joint distribution', () => {
    const places = [nodes[1], outside[1], nodes[50]];
    const { mean, covariance } = model.joint(places, pending, TIME);
    expect(largestGap(mean, given(places, []).mean)).toBeLessThan(1e-9);
    expect(largestGap(covariance, given(places, pending).covariance.to1DArray())).toBeLessThan(1e-9);
  });

  it('values places', () => {
    const [m, s] = [now.mean[24], given(nodes, pending).variance[24]];
    const best = Math.max(...[3, 4, 40, 41].map((node) => now.mean[node]));
    const score = (criterion) => model.score(criterion, [[nodes[24]]], pending, TIME)[0];
    expect(score('mean')).toBeCloseTo(m, 9);
    expect(score({ name: 'ucb', beta: 7 })).toBeCloseTo(m + Math.sqrt(7 * s), 9);
    expect(score({ name: 'hotspot', meanWeight: -2 })).toBeCloseTo(15 * s - 2 * m, 9);
    expect(score('poi')).toBeCloseTo(1 - normalCdf((best - m) / Math.sqrt(s)), 9);
    expect(score('ei')).toBeCloseTo(
      simpson((z) => (m + Math.sqrt(s) * z - best) * density(z), (best - m) / Math.sqrt(s), 12),
      8,
    );
  });

  it('takes the best place of a design, or the sum of each given those before', () => {
    const design = [nodes[20], nodes[21], nodes[20]];
    const inTurn = design.map((place, k) => given([place], design.slice(0, k)).variance[0]);
    expect(model.score('variance', [design], [], TIME)[0]).toBeCloseTo(
      Math.max(now.variance[20], now.variance[21]),
      9,
    );
    expect(model.score({ name: 'variance', along: 'sum' }, [design], [], TIME)[0]).toBeCloseTo(
      total(inTurn),
      9,
    );
  });

  it('values the slope between neighbouring places', () => {
    const slope = (a, b) =>
      (now.mean[b] - now.mean[a]) /
      Math.hypot(...['east', 'north', 'depth'].map((axis) => nodes[a][axis] - nodes[b][axis]));
    const best = Math.max(...[slope(3, 4), slope(4, 40), slope(40, 41)].map(Math.abs));
    const [zeta, eta] = [
      slope(17, 18),
      Math.sqrt(now.variance[17] + now.variance[18] - 2 * now.covariance.get(17, 18)) / 50,
    ];
    const score = (name) => model.score(name, [[nodes[17], nodes[17], nodes[18]]], [], TIME)[0];
    expect(score('gradient')).toBeCloseTo(Math.abs(zeta), 10);
    expect(score('gradient-poi')).toBeCloseTo(
      1 - normalCdf((best - zeta) / eta) + normalCdf((-best - zeta) / eta),
      9,
    );
    expect(score('gradient-ei')).toBeCloseTo(
      simpson((z) => Math.max(0, Math.abs(zeta + eta * z) - best) * density(z), -9, 9, 20_000),
      8,
    );
  });
});

it('scores more distinct places than its cache holds', () => {
  const lattice = rectangle(2400, 2400, 50, [1]);
  const model = createModel(testField(), lattice);
  model.assimilate([reading(lattice.nodes[2300], 27)]);
  const all = model.scoreNodes('ivr', [lattice.nodes[5]]);
  const picks = [0, 6, 2047, 2048, 2301, 2400];
  model.release();
  expect(
    largestGap(
      picks.map((node) => all[node]),
      model.scoreNodes('ivr', [lattice.nodes[5]], undefined, picks),
    ),
  ).toBeLessThan(1e-10);
});

it.each(['square', 'hex'])(
  'keeps the score of every node true as readings come, on a %s lattice with an island',
  (kind) => {
    const water = new SafeWater(ring([0, 0], [330, 20], [280, 300], [-20, 240]), [
      ring([90, 90], [170, 90], [170, 170], [90, 170]),
    ]);
    const lattice = new Lattice({ kind, spacing: 50, bearing: 20, depths: [1, 2, 4] }, water);
    const field = testField({ range: { time: 8000 } });
    const model = createModel(field, lattice);
    const readings = [];
    // Node 3 is read twice running, and then the first reading's pass is lengthened by a late one.
    for (const [node, time] of [
      [5, 0],
      [40, 100],
      [3, 200],
      [3, 201],
      [9, 300],
      [20, 400],
      [21, 500],
      [22, 600],
      [20, 401],
    ]) {
      const latest = reading(lattice.nodes[node], 27, time);
      model.assimilate([latest]);
      readings.push(latest);
      const fresh = createModel(field, lattice);
      fresh.assimilate(readings);
      const nodes = lattice.nodes.map((at) => ({ ...at, time: model.now }));
      const { covariance } = fresh.joint(nodes, []);
      const n = nodes.length;
      const expected = nodes.map(
        (_, j) =>
          total(covariance.slice(j * n, (j + 1) * n).map((c) => c * c)) / (covariance[j * n + j] + 0.09),
      );
      expect(largestGap(model.scoreNodes('ivr', []), expected)).toBeLessThan(1e-9);
    }
  },
);
