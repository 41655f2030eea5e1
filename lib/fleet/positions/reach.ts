import { Fix } from '#proto/events';

/** Metres by which two true fixes may differ, beyond any travel. */
export const FIX_ERROR = 50;
/** A step this much too long is still taken for the vehicle's place: a navigation filter settles by such steps. */
export const BENEFIT_OF_DOUBT = 250;

/** By whichever clock allows more, since a simulator's runs ahead of ours. */
export function secondsBetween(a: Pick<Fix, 'time' | 'heldAt'>, b: Pick<Fix, 'time' | 'heldAt'>): number {
  return Math.max(Math.abs(a.time - b.time), a.heldAt && b.heldAt ? Math.abs(a.heldAt - b.heldAt) : 0);
}

/** Metres that a vehicle could cover: at full throttle, or driven by hand, in a strong current. */
export function reachOf(speed: number, seconds: number): number {
  return (3 * speed + 3) * seconds;
}
