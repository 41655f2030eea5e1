import { inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { seededRandom } from '#lib/core/numerics/random';
import { fjord, open, ORIGIN } from '#test/campaigns';
import { columnMeasures } from './column-measures.js';
import { layerStatistics } from './layer-statistics.js';
import { griddedModel, sampledModel } from './ocean-model.js';
import { pairStations } from './pair-stations.js';
import { PlatformModel } from './platform-model.js';
import { residuals } from './residuals.js';

it("finds a Gaussian layer's half-peak depths and its integral", () => {
  const depths = Array.from({ length: 301 }, (_, k) => k / 10);
  const profile = Float64Array.from(depths, (z) => 4 * Math.exp(-((z - 12) ** 2) / (2 * 2 ** 2)));
  const { upper, lower, biomass } = layerStatistics(depths, profile);
  expect(upper).toBeCloseTo(12 - 2 * Math.sqrt(2 * Math.LN2), 2);
  expect(lower).toBeCloseTo(12 + 2 * Math.sqrt(2 * Math.LN2), 2);
  expect(biomass).toBeCloseTo(4 * 2 * Math.sqrt(2 * Math.PI), 4);
  expect(layerStatistics(depths, profile, 5)).toMatchObject({ upper: NaN, lower: NaN });
  expect(layerStatistics([0, 10], Float64Array.of(3, 3))).toEqual({ upper: 0, lower: 10, biomass: 30 });
});

it("gives a Gaussian column's biomass the interval that dense ordinary kriging does", async () => {
  const field = {
    model: 'points',
    prior: 30,
    covariance: { kernel: 'exponential', separable: true, sd: 2, range: { lateral: 400, depth: 15 } },
    noise: 0.5,
  };
  const { fields, chart } = await open(fjord({ field }));
  const { uniform, normal } = seededRandom('column');
  const readings = Array.from({ length: 40 }, (_, time) => ({
    platform: 'a',
    time,
    east: 300 * uniform(),
    north: 0,
    depth: 20 * uniform(),
    value: 33 + normal(),
  }));
  const model = new PlatformModel('a', fields[0], chart.lattice, readings, 'none');
  const station = { east: 150, north: 60, depth: 0, time: 0 };
  const found = columnMeasures(model, { layer: 'salt', depths: { min: 0, max: 20 } })[2].at(station);

  const k = (a, b) =>
    4 *
      Math.exp(
        (-2.995732 * Math.hypot(a.east - b.east, a.north - b.north)) / 400 -
          (2.995732 * Math.abs(a.depth - b.depth)) / 15,
      ) +
    1e6;
  const between = (rows, columns) => new Matrix(rows.map((a) => columns.map((b) => k(a, b))));
  const column = Array.from({ length: 200 }, (_, j) => ({ ...station, depth: (j + 0.5) / 10 }));
  const gain = between(column, readings).mmul(
    inverse(between(readings, readings).add(Matrix.eye(40).mul(0.25))),
  );
  const mean = 0.1 * gain.mmul(Matrix.columnVector(readings.map(({ value }) => value))).sum();
  const sd =
    0.1 *
    Math.sqrt(
      between(column, column)
        .sub(gain.mmul(between(readings, column)))
        .sum(),
    );
  // A thousand draws place a 5% point to 0.07 sd.
  for (const [part, z] of Object.entries({ low: -1.645, median: 0, high: 1.645 }))
    expect(Math.abs((found[part] - mean) / sd - z)).toBeLessThan(0.2);
  model.release();
});

it('pairs each station once, the best first, and none below the least correlation', () => {
  const track = (...easts) => ({
    stations: easts.map((east) => ({ east, time: east })),
    correlation: (a, b) => 2 ** -Math.abs(a.east - b.east),
  });
  const pairs = pairStations(track(0, 1, 10, 20), track(0.9, 12, 22.1), 0.25);
  expect(pairs.map(({ x, y }) => [x.east, y.east])).toEqual([
    [1, 0.9],
    [10, 12],
  ]);
});

it("takes an ocean model at each reading's time, and groups what is left", () => {
  const model = griddedModel({
    times: [0, 100],
    steps: [({ depth }) => 20 + depth, ({ depth }) => 30 + depth],
  });
  const reading = (east, depth, time, value) => ({ platform: 'a', east, north: 0, depth, time, value });
  const readings = [reading(0, 1, 50, 27), reading(10, 1.5, -9, 24.5), reading(200, 3, 999, 31)];
  const { byPlatform, byDepth, byPlace } = residuals(readings, model, new LocalFrame(ORIGIN), {
    cell: 100,
    depthBin: 2,
  });
  expect(byDepth).toMatchObject([
    { depth: 0, count: 2, bias: 2, rmse: Math.sqrt(5) },
    { depth: 2, bias: -2 },
  ]);
  expect(byPlace.map(({ bias }) => bias)).toEqual([2, -2]);
  expect(byPlatform[0].bias).toBeCloseTo(2 / 3);
  expect(
    readings.map(sampledModel([reading(1, 1, 0, 7), reading(0, 3, 0, 8), reading(200, 3, 0, 9)])),
  ).toEqual([7, NaN, 9]);
});
