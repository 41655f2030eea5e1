import fc from 'fast-check';
import { expect, it } from 'vitest';
import { aisSentence } from '#test/ais';
import { decodeShip } from './decode-ship.js';

const ferry = { mmsi: 257_000_001, lat: -63.45, lon: -170.25, knots: 12.3, course: 271.5 };

it('decodes a real report, with or without a tag block', () => {
  const sentence = '!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C';
  for (const line of [sentence, `\\s:1,c:1700000000*00\\${sentence}`]) {
    const ship = decodeShip(line);
    expect(ship).toMatchObject({ mmsi: 477_553_000, course: 51, heading: 181, speed: 0 });
    expect([ship.lat, ship.lon]).toEqual([expect.closeTo(47.58283, 4), expect.closeTo(-122.34583, 4)]);
  }
});

it.each([1, 2, 3, 18, 19])('decodes type %i, of another ship or of our own', (type) => {
  for (const talker of ['AIVDM', 'AIVDO', 'BSVDM']) {
    const expected = { mmsi: ferry.mmsi, lat: -63.45, lon: -170.25, course: 271.5, heading: 270 };
    expect(decodeShip(aisSentence({ ...ferry, heading: 270, type, talker }))).toEqual({
      ...expected,
      speed: expect.closeTo(6.328, 3),
    });
  }
});

it('keeps what a ship knows when the rest is not available', () => {
  expect(decodeShip(aisSentence({ ...ferry, knots: 15, course: 360 }))).toMatchObject({
    speed: expect.closeTo(7.717, 3),
    course: undefined,
    heading: undefined,
  });
  expect(decodeShip(aisSentence({ ...ferry, knots: 102.3 }))).toMatchObject({
    speed: undefined,
    course: 271.5,
  });
});

it('drops a report with no position or a wrong checksum, and survives any line', () => {
  expect(decodeShip(aisSentence({ ...ferry, lat: 91, lon: 181 }))).toBeUndefined();
  expect(decodeShip(aisSentence(ferry).replace(',A,', ',B,'))).toBeUndefined();
  fc.assert(fc.property(fc.string(), (text) => decodeShip(`!AIVDM,1,1,,A,${text},0*00`) === undefined));
});
