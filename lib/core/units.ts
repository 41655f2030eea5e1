/** Seconds. */
export const DAY = 86_400;

/** Metres a second. */
export const KNOT = 1852 / 3600;

export function withUnit(name: string, unit: string | null | undefined): string {
  return unit ? `${name} (${unit})` : name;
}
