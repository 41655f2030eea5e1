import { expect, it } from 'vitest';
import { parseLine, parsePoints, parsePolygons } from './wkt.js';

it('reads the forms that clients send', () => {
  expect(parsePoints('point ( 10.4  63.5 )')).toEqual([{ lon: 10.4, lat: 63.5 }]);
  for (const text of ['MULTIPOINT((1 2), (3 4))', 'MULTIPOINT(1 2,3 4)'])
    expect(parsePoints(text)).toMatchObject([{ lon: 1 }, { lat: 4 }]);
  expect(parsePoints('MULTIPOINT((1 2))')).toEqual([{ lon: 1, lat: 2 }]);
  expect(parseLine('LINESTRINGZM(1 2 3 4,5 6 7 8)')[1]).toEqual({ lon: 5, lat: 6, depth: 7, time: 8 });
  expect(parseLine('LINESTRING M (1 2 3,5 6 7)')[0]).toEqual({ lon: 1, lat: 2, time: 3 });
  const [first, second] = parsePolygons(
    'MULTIPOLYGON(((0 0,9 0,0 9,0 0),(1 1,2 1,1 2,1 1)),((179 0,-179 0,179 1,179 0)))',
  );
  expect(first.holes).toHaveLength(1);
  expect(second.outer.map(({ lon }) => lon)).toEqual([179, 181, 179, 179]);
});

it.each([
  ['POLYGON(0 0,1 0,0 1)', /well-known text/],
  ['POLYGON((0 0,1 0,0 1)),((0 0,1 0,0 1))', /well-known text/],
  ['POLYGON((0 0,1 0,0 NaN))', /well-known text/],
  ['LINESTRING(0 0,1 1)', /such as POLYGON/],
  ['POLYGON((0 0,1 1))', /at least 3/],
  ['POLYGON((0 0,1 0,0 91))', /0 91 is not on the Earth/],
  [`POLYGON((${'0 0,'.repeat(2000)}0 0))`, /2001 points, and the limit is 2000/],
])('refuses a bad polygon (%#)', (text, message) => {
  expect(() => parsePolygons(text)).toThrow(message);
});
