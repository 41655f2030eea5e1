import { inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { distance } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import { seededRandom } from '#lib/core/numerics/random';
import { rectangle } from '#test/fields';
import { Patches } from './patches.js';
import { KNOTS } from './stakes.js';
import { TourWorth } from './tour-worth.js';

// An odd number of stations, each with a loss that is its weight times x.
const lattice = rectangle(400, 300, 50, [1]);
const patches = Patches.of(lattice);
const stations = patches.centres;
const { uniform } = seededRandom('worth');
const [weights, noise] = [0, 1].map(() => Float64Array.from(stations, () => 0.05 + uniform()));
const correlation = stations.map((a) => stations.map((b) => Math.exp(-distance(a, b) / 150)));
const prospect = {
  patches,
  stationOf: Int32Array.from(stations.keys()),
  correlation: Float64Array.from(correlation.flat()),
  noise,
  losses: Float64Array.from(
    [...weights].flatMap((weight) => Array.from({ length: KNOTS }, (_, k) => (weight * (k + 1)) / KNOTS)),
  ),
};

function byDenseKriging(passed) {
  const all = new Matrix(correlation);
  const across = all.selection([...stations.keys()], passed);
  const among = all.selection(passed, passed).add(Matrix.diag(passed.map((k) => noise[k])));
  const removed = across.mmul(inverse(among)).mmul(across.transpose()).diag();
  return removed.reduce((sum, rho, k) => sum + weights[k] * (1 - Math.sqrt((1 - rho) / (1 + rho))), 0);
}

it('values what is passed as dense kriging does, through hundreds of legs that are added, dropped and taken back', () => {
  expect(stations.length % 2).toBe(1);
  withScratch((scratch) => {
    const worth = new TourWorth(prospect, scratch);
    const passed = new Set([0]);
    worth.add([stations[0], stations[0]]);
    for (let round = 0; round < 300; round++) {
      const changed = new Set(
        Array.from({ length: 5 }, () => 1 + Math.floor(uniform() * (stations.length - 1))),
      );
      for (const k of changed) worth.try(stations[k], stations[k], passed.has(k) ? -1 : 1);
      const [promised, isKept] = [worth.value + worth.gain(), uniform() < 0.5];
      const next = [...stations.keys()].filter((k) => passed.has(k) !== changed.has(k));
      if (round % 30 === 0) expect(promised).toBeCloseTo(byDenseKriging(next), 8);
      worth.settle(isKept);
      if (isKept) for (const k of changed) if (!passed.delete(k)) passed.add(k);
    }
    expect(worth.value).toBeCloseTo(byDenseKriging([...passed]), 8);
  });
});

it('counts each station along a leg once, however often it is passed', () => {
  withScratch((scratch) => {
    const worth = new TourWorth(prospect, scratch);
    const row = [...stations.keys()].filter((k) => Math.abs(stations[k].north - stations[0].north) < 1);
    const ends = [stations[row[0]], stations[row.at(-1)]];
    worth.add([...ends, ends[0]]);
    expect(worth.value).toBeCloseTo(byDenseKriging(row), 8);
  });
});
