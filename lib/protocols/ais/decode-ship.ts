import aisLibrary from 'ais-stream-decoder';
import { KNOT } from '#lib/core/units';
import type { Ship } from '#proto/events';

// Loaders disagree on what the default import of this CommonJS module is.
const imported = aisLibrary as typeof aisLibrary | typeof aisLibrary.default;
const AisDecoder = 'default' in imported ? imported.default : imported;

/** Position reports fit one sentence. A tag block or a time may stand before it. */
const SENTENCE = /![A-Z]{2}VDM,1,1,[^*]*\*[\dA-F]{2}/;

interface Decoded {
  type: number;
  mmsi: number;
  lat?: number | null;
  lon?: number | null;
  speedOverGround?: number | null;
  courseOverGround?: number | null;
}

/** The ship in an NMEA sentence, if it is a sound position report. */
export function decodeShip(line: string, time: number): Ship | undefined {
  const sentence = SENTENCE.exec(line)?.[0];
  if (!sentence) return undefined;
  const decoder = new AisDecoder().on('error', () => undefined);
  decoder.write(sentence);
  // The decoder gives JSON text.
  const decoded = decoder.read() as string | null;
  if (!decoded) return undefined;
  const { type, mmsi, lat, lon, speedOverGround, courseOverGround } = JSON.parse(decoded) as Decoded;
  if (![1, 2, 3, 18].includes(type) || !(Math.abs(lat ?? 91) <= 90 && Math.abs(lon ?? 181) <= 180))
    return undefined;
  const isUnderWay = (courseOverGround ?? 360) < 360 && (speedOverGround ?? 103) < 102;
  return {
    mmsi,
    time,
    lat: lat ?? 0,
    lon: lon ?? 0,
    course: isUnderWay ? (courseOverGround ?? 0) : 0,
    speed: isUnderWay ? (speedOverGround ?? 0) * KNOT : 0,
  };
}
