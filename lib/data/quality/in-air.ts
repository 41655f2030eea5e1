// A conductivity cell that comes out of the water reads as the freshest of rivers.
import type { Observation } from '#proto/events';
import { NEIGHBOURS, type Sample } from './qartod.js';

/** The quantities that show it. They have much the same size, in PSU and in mS/cm. */
export const CONDUCTING = ['salinity', 'conductivity'];
/** A cell in air reads less than the first, or than the second while it is still wet. The sea has more than the third. */
const [DRY, DRIPPING, SALTY] = [0.5, 2, 5];
/** Metres: how far a depth sensor may lie below the cell, and a rise that noise does not explain. */
const [SURFACE, RISE] = [0.25, 0.1];
/** Seconds for which a cell at a steady depth may be lifted clear, as by a wave. Any longer, and it is fresh water. */
const LIFT = 30;
/** Above this depth, nothing is in the water. */
export const ALOFT = -1;

function looksDry({ reading: { depth }, value }: Sample): boolean {
  return depth < 0 ? value < DRIPPING : depth <= SURFACE && value < DRY;
}

/**
 * Of one series in order, each reading that looks dry, and whether it was. It was if its run borders on salt water, and
 * the depth shows that the cell came up. A boat that enters a river does not come up, and stays in fresh water.
 */
export function findDry(samples: readonly Sample[], wasFirstDry: boolean): Map<Observation, boolean> {
  const found = new Map<Observation, boolean>();
  const gap = (a: number, b: number): number => samples[b].reading.time - samples[a].reading.time;
  for (let first = 0; first < samples.length; first++) {
    if (!looksDry(samples[first])) continue;
    let last = first;
    while (last + 1 < samples.length && looksDry(samples[last + 1]) && gap(last, last + 1) <= NEIGHBOURS.time)
      last++;
    const run = samples.slice(first, last + 1).map(({ reading }) => reading);
    const salty = [
      ...(first > 0 && gap(first - 1, first) <= NEIGHBOURS.time ? [samples[first - 1]] : []),
      ...(last + 1 < samples.length && gap(last, last + 1) <= NEIGHBOURS.time ? [samples[last + 1]] : []),
    ].filter(({ value }) => value >= SALTY);
    const isLift = salty.length === 2 && gap(first - 1, last + 1) <= LIFT;
    // The salt water before a long run may be beyond what is in hand.
    const goesOn = first === 0 && wasFirstDry;
    const top = run.reduce((least, { depth }) => Math.min(least, depth), Infinity);
    const hasRisen = salty.some(({ reading }) => top < 0 || top <= reading.depth - RISE);
    for (const reading of run) found.set(reading, isLift || goesOn || hasRisen);
    first = last;
  }
  return found;
}
