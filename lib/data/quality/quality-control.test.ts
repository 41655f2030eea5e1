import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ORIGIN } from '#test/campaigns';
import { QualityControl } from './quality-control.js';
import { flagsOf, placeOf, usableValues } from './usable-values.js';

const series = (values, step = 1) =>
  values.map((salinity, k) => ({
    id: `r${k}`,
    platform: 'auv',
    time: 1e9 + k * step,
    ...ORIGIN,
    depth: 1,
    values: { salinity },
  }));
const judge = (readings, settings = {}, stored = []) =>
  new QualityControl(settings, ORIGIN).judge(readings, stored);
const flags = (readings, settings) =>
  judge(readings, settings).flagged.map((reading) => flagsOf(reading).salinity);

it.each([
  ['fails what is impossible, and not its neighbours', [30, 1999, 30.1, -3, 30], [1, 4, 1, 4, 1]],
  ['fails a spike', [30, 30.1, 20, 30, 30.1], [1, 1, 4, 3, 1]],
  ['doubts a small spike', [30, 30.1, 26, 30], [1, 1, 3, 1]],
  ['keeps a front, however sharp', [32, 32.1, 8, 8.1, 8], [1, 1, 3, 1, 1]],
])('%s', (_, values, expected) => {
  expect(flags(series(values))).toEqual(expected);
});

it('compares only readings that are close together, from one platform', () => {
  expect(flags(series([30, 10, 30], 600))).toEqual([1, 1, 1]);
  for (const change of [{ platform: 'boat' }, { depth: 30 }, { lat: 63.5 }])
    expect(
      flags(series([30, 10, 30]).map((reading, k) => (k === 1 ? { ...reading, ...change } : reading))),
    ).toEqual([1, 1, 1]);
});

it('doubts a flat line, and in time fails it', () => {
  const found = flags(series([...Array(100).fill(30), 30.01], 10));
  expect([found.indexOf(3), found.indexOf(4), found.at(-1)]).toEqual([13, 91, 1]);
});

it('fails a position with no fix, and doubts a distant one', () => {
  const places = [
    { lat: 0, lon: 0 },
    { lat: 41, lon: -8 },
    { lat: 63, lon: 9 },
  ];
  expect(flags(series([30, 31, 32]).map((reading, k) => ({ ...reading, ...places[k] })))).toEqual([4, 3, 1]);
});

it("takes a campaign's thresholds one by one", () => {
  const readings = series([30, 30.1, 20, 30, 60, 30]);
  expect(flags(readings, { salinity: { spike: false, rateOfChange: false } })).toEqual([1, 1, 1, 1, 4, 1]);
  expect(flags(series([60], 600), { salinity: { grossRange: { fail: [0, 70] } } })).toEqual([3]);
});

it('keeps only the failed value of a reading from the models', () => {
  const [reading] = judge([{ ...series([0])[0], values: { salinity: 1999, temperature: 12 } }]).flagged;
  expect(usableValues(reading)).toEqual({ temperature: 12 });
});

/** Delivers the batches in turn, as control does. */
function deliver(batches) {
  const stored = new Map();
  for (const batch of batches) {
    const { flagged, revised } = judge(batch, {}, [...stored.values()]);
    for (const reading of [...flagged, ...revised.map((change) => change.reading)])
      stored.set(reading.id, reading);
  }
  return stored;
}

const readings = fc
  .array(fc.constantFrom(8, 8.5, 26, 30, 30.5, 1999), { minLength: 1, maxLength: 25 })
  .map((values) => series(values));

it('gives the same flags one at a time as all at once', () => {
  fc.assert(
    fc.property(
      readings,
      (all) => void expect(deliver(all.map((reading) => [reading]))).toEqual(deliver([all])),
    ),
  );
});

it('ends with the same flags in any order of arrival', () => {
  const shuffled = readings.chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  fc.assert(
    fc.property(
      shuffled,
      (all) => void expect(deliver(all.map((reading) => [reading]))).toEqual(deliver([all])),
    ),
  );
});

describe('wild values', () => {
  const OXYGEN = { isPatchy: false, prior: { low: 250, high: 250, sd: 2 } };
  const worst = (values, expected, quantity = 'oxygen') =>
    new QualityControl({}, ORIGIN, { expectations: new Map(expected && [[quantity, expected]]) })
      .judge(series(values).map((reading, k) => ({ ...reading, values: { [quantity]: values[k] } })))
      .flagged.map((reading) => flagsOf(reading)[quantity]);

  it.each([
    ['a code for no value, however often', [251, -9999, -9999, 249, -999.9], OXYGEN, [1, 4, 4, 1, 4]],
    ['a value far from the prior and its neighbours', [251, 700, 249], OXYGEN, [1, 4, 1]],
    ['the only value', [5000], OXYGEN, [4]],
    ['a sensor that sticks there', [251, 5000, 5000, 5000, 249], OXYGEN, [1, 4, 4, 4, 1]],
    [
      'wild values that lie side by side',
      [251, 65535, 1e6, 249, 99999, 2e5, 250],
      OXYGEN,
      [1, 4, 4, 1, 4, 4, 1],
    ],
    ['no front, however far it goes', [251, 250, 2, 1.5, 2], OXYGEN, [1, 1, 3, 3, 3]],
    ['nothing of a sea that the prior had wrong', [9e9, 3e9, 2e10], OXYGEN, [3, 3, 3]],
    ['a lone value of a field with no prior', [8.1, 8.12, 99, 8.11], { isPatchy: false }, [2, 2, 4, 2]],
    ['no patch of plankton', [1, 0, 4000, 2, 999], { isPatchy: true }, [2, 2, 2, 2, 2]],
    [
      'codes and leaps of what is not mapped',
      [12, -9999, 13, 65535, 65535, 12, 8000, 13],
      undefined,
      [2, 4, 2, 4, 4, 2, 4, 2],
    ],
    ['no passage through such a code', [997, 998, 999, 1000], undefined, [2, 2, 2, 2]],
  ])('fails %s', (_, values, expected, flagged) => {
    expect(worst(values, expected)).toEqual(flagged);
  });
});

describe('readings in air', () => {
  const path = (points) =>
    series(points.map(([, salinity]) => salinity)).map((reading, k) => ({ ...reading, depth: points[k][0] }));
  const used = (readings) => readings.map((reading) => Number('salinity' in usableValues(reading))).join('');
  const fresh = (count, depth) => Array.from({ length: count }, (_, k) => [depth, 0.02 + k / 1000]);

  it.each([
    ['a surfacing', [[0.6, 30.1], [0.4, 30], ...fresh(3, -0.1), [0.4, 29.9], [0.6, 30]], '1100011'],
    ['a wait on deck', [...fresh(4, -0.2), [0.3, 30], [0.5, 30.1]], '000011'],
    ['a wave that lifts a boat', [[0, 30], [0, 30.1], ...fresh(2, 0), [0, 30], [0, 30.1]], '110011'],
    ['no boat that enters a river', [[0, 30], [0, 30.1], ...fresh(4, 0)], '111111'],
    ['no lake', [[0.5, 0.1], [0.2, 0.11], ...fresh(2, -0.05), [0.3, 0.1]], '11111'],
    [
      'no fresh layer',
      [
        [3, 30],
        [2, 29],
        [1, 0.3],
        [0.5, 0.2],
        [1, 0.3],
      ],
      '11111',
    ],
  ])('leaves out %s, in one batch or one at a time', (_, points, expected) => {
    expect(used(judge(path(points)).flagged)).toBe(expected);
    expect(used([...deliver(path(points).map((reading) => [reading])).values()])).toBe(expected);
  });

  it('leaves out what else was read with it', () => {
    const readings = path([
      [0.4, 30],
      [-0.1, 0.02],
      [0.4, 30],
    ]).map((reading) => ({ ...reading, values: { ...reading.values, temperature: 9 } }));
    expect(usableValues(judge(readings).flagged[1])).toEqual({});
  });
});

it('places the values of a slow sensor where a linear field has them', () => {
  const truth = (depth) => 280 - 16 * depth;
  const depthAt = (time) => 10 - Math.abs(((time / 4) % 20) - 10);
  let value = truth(0);
  const readings = series(Array(60).fill(0), 4).map((reading, k) => {
    // The sensor itself, by small steps.
    for (let step = 0; k > 0 && step < 4000; step++)
      value += ((truth(depthAt(4 * k - 4 + step / 1000)) - value) / 20) * 0.001;
    return { ...reading, depth: depthAt(4 * k), values: { oxygen: value } };
  });
  const errors = (responseTime) =>
    judge(readings, { oxygen: { responseTime } }).flagged.map((reading) =>
      Math.abs(reading.values.oxygen - truth(placeOf(reading, 'oxygen').depth)),
    );
  expect(Math.max(...errors(20), ...errors({ auv: 20 }))).toBeLessThan(0.02);
  expect(Math.max(...errors({ another: 20 }))).toBeGreaterThan(50);
});
