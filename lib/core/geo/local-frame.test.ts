import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LocalFrame } from './local-frame.js';
import { distance } from './point.js';

function earthCentred({ lat, lon }) {
  const [phi, lambda, e2] = [(lat * Math.PI) / 180, (lon * Math.PI) / 180, 0.00669437999014];
  const radius = 6_378_137 / Math.sqrt(1 - e2 * Math.sin(phi) ** 2);
  return [
    radius * Math.cos(phi) * Math.cos(lambda),
    radius * Math.cos(phi) * Math.sin(lambda),
    radius * (1 - e2) * Math.sin(phi),
  ];
}

const offset = fc.integer({ min: -10_000, max: 10_000 });
const point = fc.record({ east: offset, north: offset });

it.each([
  { lat: 63.45, lon: 10.4 },
  { lat: 82, lon: -60 },
  { lat: 89.99, lon: 0 },
  { lat: -17, lon: 179.99 },
  { lat: -77.8, lon: -180 },
])('keeps lengths to 5 cm and round-trips near $lat, $lon', (origin) => {
  const frame = new LocalFrame(origin);
  fc.assert(
    fc.property(point, point, (a, b) => {
      const [p, q] = [a, b].map((end) => earthCentred(frame.toLatLon(end)));
      expect(Math.abs(Math.hypot(...p.map((x, k) => x - q[k])) - distance(a, b))).toBeLessThan(0.05);
      expect(distance(frame.toPoint(frame.toLatLon(a)), a)).toBeLessThan(1e-6);
    }),
  );
});

it('has east to the east across 180°, however the longitude is written', () => {
  const frame = new LocalFrame({ lat: 0, lon: 179.995 });
  for (const lon of [-179.995, 180.005]) expect(frame.toPoint({ lat: 0, lon }).east).toBeCloseTo(1113.19, 1);
  expect(frame.toPoint({ lat: 0.01, lon: 179.995 }).north).toBeCloseTo(1105.74, 1);
});
