import fc from 'fast-check';
import { expect, it } from 'vitest';
import { aisSentence } from '#test/ais';
import { decodeShip } from './decode-ship.js';

const ferry = { mmsi: 257_000_001, lat: -63.45, lon: -170.25, knots: 12.3, course: 271.5 };

it('decodes a real report, with or without a tag block', () => {
  const sentence = '!AIVDM,1,1,,B,177KQJ5000G?tO`K>RA1wUbN0TKH,0*5C';
  for (const line of [sentence, `\\s:1,c:1700000000*00\\${sentence}`]) {
    const ship = decodeShip(line, 5);
    expect(ship).toMatchObject({ mmsi: 477_553_000, time: 5, course: 51, speed: 0 });
    expect([ship.lat, ship.lon]).toEqual([expect.closeTo(47.58283, 4), expect.closeTo(-122.34583, 4)]);
  }
});

it('gives speed in metres a second, and takes a ship of unknown course as still', () => {
  expect(decodeShip(aisSentence(ferry), 0)).toMatchObject({
    lat: -63.45,
    lon: -170.25,
    course: 271.5,
    speed: expect.closeTo(6.328, 3),
  });
  expect(decodeShip(aisSentence({ ...ferry, course: 360 }), 0).speed).toBe(0);
});

it('drops a report with no position or a wrong checksum, and survives any line', () => {
  expect(decodeShip(aisSentence({ ...ferry, lat: 91, lon: 181 }), 0)).toBeUndefined();
  expect(decodeShip(aisSentence(ferry).replace(',A,', ',B,'), 0)).toBeUndefined();
  fc.assert(fc.property(fc.string(), (text) => decodeShip(`!AIVDM,1,1,,A,${text},0*00`, 0) === undefined));
});
