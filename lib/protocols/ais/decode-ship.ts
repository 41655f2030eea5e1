import { KNOT } from '#lib/core/units';

/** VDM is a ship that was heard, and VDO the receiver's own. A tag block or a time may stand before either. */
const SENTENCE = /!([A-Z]{2}VD[MO],\d,1,\d?,[^,]?,([0-W`-w]*),\d)\*([\dA-Fa-f]{2})/;
/** By message type, the bit at which the speed starts. The position, course and heading follow alike in all. */
const SPEED_AT = new Map([
  [1, 50],
  [2, 50],
  [3, 50],
  [18, 46],
  [19, 46],
]);

/** Degrees, and metres a second. What the ship marks "not available" is undefined. */
export interface ShipReport {
  mmsi: number;
  lat: number;
  lon: number;
  speed: number | undefined;
  course: number | undefined;
  heading: number | undefined;
}

/** The report in an NMEA sentence, as ITU-R M.1371 lays it out. Where a message is split, its first part holds all of this. */
export function decodeShip(line: string): ShipReport | undefined {
  const [, body = '', payload = '', checksum = ''] = SENTENCE.exec(line) ?? [];
  const codes = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));
  if (codes(body).reduce((sum, code) => sum ^ code, 0) !== Number.parseInt(checksum, 16)) return undefined;
  const bits = codes(payload)
    .map((code) => (code - (code < 96 ? 48 : 56)).toString(2).padStart(6, '0'))
    .join('');
  const unsigned = (start: number, width: number): number =>
    Number.parseInt(bits.slice(start, start + width), 2);
  const degrees = (start: number, width: number): number =>
    (unsigned(start, width) - Number(bits[start]) * 2 ** width) / 600_000;
  const at = SPEED_AT.get(unsigned(0, 6));
  if (at === undefined || bits.length < at + 87) return undefined;
  const [lon, lat] = [degrees(at + 11, 28), degrees(at + 39, 27)];
  if (Math.abs(lat) > 90 || Math.abs(lon) > 180) return undefined;
  const [speed, course, heading] = [unsigned(at, 10), unsigned(at + 66, 12), unsigned(at + 78, 9)];
  return {
    mmsi: unsigned(8, 30),
    lat,
    lon,
    speed: speed < 1023 ? (speed / 10) * KNOT : undefined,
    course: course < 3600 ? course / 10 : undefined,
    heading: heading < 360 ? heading : undefined,
  };
}
