import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ORIGIN } from '#test/campaigns';
import { QualityControl } from './quality-control.js';
import { flagsOf, usableValues } from './usable-values.js';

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
