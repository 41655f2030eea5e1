export const DEGREE = Math.PI / 180;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function lerp(from: number, to: number, fraction: number): number {
  return from + (to - from) * fraction;
}

/** The same angle within half a turn of zero. */
export function wrapAngle(angle: number, turn = 360): number {
  return angle - turn * Math.round(angle / turn);
}

/** To so many significant digits, as text without trailing zeros. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}
