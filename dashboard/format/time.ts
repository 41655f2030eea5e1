import { DAY } from '#lib/core/units';

/** Unix seconds, or ISO text. */
type Time = number | string;

export function toSeconds(time: Time): number {
  return typeof time === 'number' ? time : Date.parse(time) / 1000;
}

export function toIso(time: Time): string {
  return new Date(1000 * toSeconds(time)).toISOString();
}

export function clockTime(time: Time): string {
  return `${toIso(time).slice(11, 19)} UTC`;
}

export function dateTime(time: Time): string {
  return `${toIso(time).slice(0, 10)} ${clockTime(time)}`;
}

/** With the date only if that is not today's. */
export function recentTime(time: Time): string {
  return toIso(time).slice(0, 10) === new Date().toISOString().slice(0, 10)
    ? clockTime(time)
    : dateTime(time);
}

export function duration(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const pair = (size: number, unit: string, smaller: number, smallerUnit: string): string =>
    `${Math.floor(whole / size)} ${unit} ${String(Math.floor((whole % size) / smaller)).padStart(2, '0')} ${smallerUnit}`;
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return pair(60, 'min', 1, 's');
  return whole < DAY ? pair(3600, 'h', 60, 'min') : pair(DAY, 'd', 3600, 'h');
}
