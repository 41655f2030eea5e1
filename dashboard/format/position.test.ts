import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatPosition, parsePosition } from './position';

it.each([
  ['63.45, 10.3', 63.45, 10.3],
  ['-16.8 -179.99', -16.8, -179.99],
  ['63,45; 10,3', 63.45, 10.3],
  ['63,45 10,3', 63.45, 10.3],
  ['63 27.0 N 10 18.0 E', 63.45, 10.3],
  ['63 27 10 18', 63.45, 10.3],
  ["N63°27.0' W010°18.0'", 63.45, -10.3],
  ['0 30.0 S 0 30.0 W', -0.5, -0.5],
  ['63°27′00″N 10°18′00″E', 63.45, 10.3],
  ['10, 350', 10, -10],
])('reads %s', (text, lat, lon) => {
  expect(parsePosition(text)).toEqual({ lat: expect.closeTo(lat, 9), lon: expect.closeTo(lon, 9) });
});

it.each(['', '63.45', '95, 10', '10.3 E 63.45 N', '63 61.0 N 10 18.0 E', '63 27 10', '-63.4 S 10 E'])(
  'refuses "%s"',
  (text) => {
    expect(parsePosition(text)).toBeUndefined();
  },
);

it('carries minutes into degrees, and wraps longitudes', () => {
  expect(formatPosition({ lat: 63.9999999, lon: 180.05 }, 'minutes')).toBe('64°00.000′N 179°57.000′W');
});

it('reads what it writes, in both notations', () => {
  const degrees = (most) => fc.integer({ min: -most * 1e7, max: most * 1e7 }).map((value) => value / 1e7);
  fc.assert(
    fc.property(degrees(90), degrees(180), fc.constantFrom('minutes', 'decimal'), (lat, lon, notation) => {
      expect(parsePosition(formatPosition({ lat, lon }, notation))).toEqual({
        lat: expect.closeTo(lat, 4),
        lon: expect.closeTo(lon, 4),
      });
    }),
  );
});
