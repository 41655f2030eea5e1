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

/** cos(2π·turns) to 1e-13, several times as fast as Math.cos: the series of a quarter of the angle, doubled twice. */
export function cosOfTurns(turns: number): number {
  const x = (Math.PI / 2) * (turns - Math.floor(turns + 0.5));
  const y = x * x;
  const z = y * y;
  const low = 1 - y * (1 / 2) + z * (1 / 24 - y * (1 / 720));
  const high = 1 / 40_320 - y * (1 / 3_628_800) + z * (1 / 479_001_600 - y * (1 / 87_178_291_200));
  const quarter = low + z * z * high;
  const half = 2 * quarter * quarter - 1;
  return 2 * half * half - 1;
}

/** To so many significant digits, as text without trailing zeros. */
export function rounded(value: number, digits = 3): string {
  return String(Number(value.toPrecision(digits)));
}
