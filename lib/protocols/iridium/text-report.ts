import type { LatLon } from '#lib/core/geo/point';
import { DAY } from '#lib/core/units';

export interface TextReport {
  /** A after an abort, R scheduled, T on losing contact. */
  prefix: string;
  time: number;
  position: LatLon | undefined;
  /** Per cent. */
  fuel: number | undefined;
  mode: string | undefined;
}

const MODES: Partial<Record<string, string>> = {
  B: 'booting',
  C: 'calibrating',
  E: 'error',
  X: 'external',
  M: 'executing',
  S: 'idle',
};

/**
 * Reads a report such as `(R) (lauv) 05:44:04 / 41 11.092217, -8 42.358226 / f:87 v:262 c:90 / s: M / p:34`.
 * It has no date, so that is taken from `sentAt`. Within a degree of the equator or of Greenwich it has no sign,
 * so that is taken from `near`.
 */
export function parseTextReport(text: string, sentAt: number, near: LatLon): TextReport | undefined {
  const head = /^\s*\((\w)\)\s*\(.*?\)\s*(\d\d):(\d\d):(\d\d)/.exec(text);
  if (!head) return undefined;
  const [hours, minutes, seconds] = head.slice(2).map(Number);
  const ofDay = 3600 * hours + 60 * minutes + seconds;
  // The latest such time, allowing for a clock that is up to ten minutes fast.
  const time = ofDay + DAY * Math.floor((sentAt + 600 - ofDay) / DAY);
  const place = /\/\s*(-?\d{1,2}) +(\d{1,2}(?:\.\d+)?)\s*,\s*(-?\d{1,3}) +(\d{1,2}(?:\.\d+)?)/.exec(text);
  const position = place
    ? { lat: degrees(place[1], place[2], near.lat), lon: degrees(place[3], place[4], near.lon) }
    : undefined;
  const fuel = Number(/\bf:\s*(\d{1,3})/.exec(text)?.[1]);
  return {
    prefix: head[1],
    time,
    position,
    fuel: fuel <= 100 ? fuel : undefined,
    mode: MODES[/\bs:\s*(\w)/.exec(text)?.[1] ?? ''],
  };
}

function degrees(whole: string, minutes: string, near: number): number {
  const size = Math.abs(Number(whole)) + Number(minutes) / 60;
  return whole.startsWith('-') || (Number(whole) === 0 && near < 0) ? -size : size;
}
