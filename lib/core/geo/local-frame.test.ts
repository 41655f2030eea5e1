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

it('places a reading quickly to a millimetre, at any latitude and distance', () => {
  for (const lat of [-89.99, -45, 0, 20, 63.45, 90])
    for (const metres of [0, 0.5, 300, 19_900, 50_000, 1.99e7])
      for (let bearing = 0; bearing < 6.3; bearing += 0.4) {
        const frame = new LocalFrame({ lat, lon: 179.99 });
        const point = { east: metres * Math.sin(bearing), north: metres * Math.cos(bearing) };
        const { east, north } = frame.toPointQuickly(frame.toLatLon(point));
        expect(Math.hypot(east - point.east, north - point.north)).toBeLessThan(1e-3);
      }
});
