// Values that no sea could have given, of any quantity. QARTOD's own tests need thresholds that most quantities lack.
import type { Limits } from './limits.js';
import { areNeighbours, type Sample } from './qartod.js';
import { FLAG } from './usable-values.js';

/** What a campaign's field says of a quantity before any reading. */
export interface Expectation {
  /** It may rightly vary by orders of magnitude, as counts do. */
  isPatchy: boolean;
  /** The least and the greatest of its prior, and the sd about that. */
  prior?: { low: number; high: number; sd: number };
}

/** What loggers write for no value: a negative row of nines, or the end of a number's range. */
const NO_VALUE = /^-(9{3,}(\.9+)?|32767|32768)$/;
const FULL_SCALE = /^(9{3,}(\.9+)?|32767|65535|4294967295)$/;
const HUGE = 1e15;
/** Standard deviations within which even such a value is believed. */
const PLAUSIBLE = 5;
/** A neighbour bears a value out if it has come this share of the way from the prior. */
const SUPPORT = 0.1;
/** Whatever the prior: how many times its neighbours' size, and their difference, a value must lie beyond them. */
const OUTLANDISH = { smooth: 5, unknown: 10, patchy: 10_000, difference: 100 };

function deviations(value: number, { prior }: Partial<Expectation> = {}): number | undefined {
  return prior && Math.max(0, prior.low - value, value - prior.high) / prior.sd;
}

/** It needs no neighbours, and is nobody's neighbour. */
export function isFill(value: number, { wild }: Limits, expected: Expectation | undefined): boolean {
  if (!wild || (value > -999 && value < HUGE)) return false;
  const isCode = Math.abs(value) >= HUGE || NO_VALUE.test(String(Number(value.toPrecision(7))));
  return isCode && (deviations(value, expected) ?? Infinity) > PLAUSIBLE;
}

/**
 * A value fails if it is far from the prior and no neighbour bears it out. So a front is kept however sharp, and so is a
 * whole sea that the prior had wrong. Equal values bear nothing out, since a sensor that has failed repeats itself,
 * and nor does a code for full scale.
 */
export function wild(
  before: Sample | undefined,
  sample: Sample,
  after: Sample | undefined,
  limits: Limits,
  expected: Expectation | undefined,
): number {
  if (!limits.wild) return FLAG.pass;
  const { value } = sample;
  const sds = deviations(value, expected);
  const isFar = sds !== undefined && sds > (limits.wild.fail ?? Infinity);
  if (sds !== undefined && sds <= PLAUSIBLE) return FLAG.pass;
  if (limits.grossRange?.fail && !isFar) return FLAG.pass;
  const others: number[] = [];
  if (before && areNeighbours(before, sample)) others.push(before.value);
  if (after && areNeighbours(after, sample)) others.push(after.value);
  const side = value > (expected?.prior?.high ?? 0) ? 1 : -1;
  const bearsOut = (other: number): boolean =>
    (deviations(other, expected) ?? 0) > SUPPORT * (sds ?? 0) &&
    side * (other - (expected?.prior?.high ?? 0)) > 0;
  // Within a known valid range, only a lone value between two others is beyond belief.
  if (limits.grossRange?.fail) return others.length === 2 && !others.some(bearsOut) ? FLAG.fail : FLAG.pass;

  const isFullScale = (each: number): boolean =>
    each >= 999 && FULL_SCALE.test(String(each)) && !expected?.isPatchy;
  const different = [before?.value ?? value, after?.value ?? value].filter(
    (other) => other !== value && !isFullScale(other),
  );
  if (isFullScale(value) && !different.some((other) => other > value / 2 && other < 2 * value))
    return FLAG.fail;
  if (isFar) return different.some(bearsOut) ? FLAG.suspect : FLAG.fail;
  return isOutlandish(value, others, expected) ? FLAG.fail : FLAG.pass;
}

/** Beside one neighbour, it fails only until the next reading shows whether it was a front. */
function isOutlandish(value: number, others: readonly number[], expected: Expectation | undefined): boolean {
  if (others.length === 0) return false;
  const [low, high] = [Math.min(...others), Math.max(...others)];
  const beyond = Math.max(low - value, value - high);
  const size = Math.max(-low, high);
  if (beyond <= OUTLANDISH.difference * (high - low)) return false;
  if (expected?.isPatchy) return beyond > OUTLANDISH.patchy * Math.max(1, size);
  // About zero, a quantity's size says nothing of its scale.
  const isSmooth = expected && others.length === 2 && high > low && high - low < size / 10;
  return isSmooth ? beyond > OUTLANDISH.smooth * size : beyond > Math.max(900, OUTLANDISH.unknown * size);
}
