import { extentAlong, type Point } from '#lib/core/geo/point';
import { clamp } from '#lib/core/numerics/scalar';
import { logDepth } from '../covariance.js';
import { KERNELS } from '../kernel.js';
import { GAINS } from './auto-terms.js';
import { fastestDrift } from './fastest-drift.js';
import type { Dial, Tuning } from './tuning.js';
import type { Bin, Setting } from './tuning-task.js';

/** With fewer bins than this, their spread says little of the field's. */
const FEW = 8;
/** The guess at s, from a level alone. */
export const SHARE_OF_LEVEL = 0.15;
/** The area counts as at most this many times as wide as the readings. */
const MOST_UNSEEN = 9;
/** The guess at s counts as this many bins. */
const GUESS_WEIGHT = 5;
/** Metres a second. A while changes the field as much as a move at this speed does. */
const DRIFT = 0.02;
const FASTEST = 1;
/** A range, in lengths l of exp(−x/l) and of (1 + √3·x/l)·exp(−√3·x/l). */
const [ROUGH, SMOOTH] = [KERNELS.exponential.reach, KERNELS.matern32.reach / Math.sqrt(3)];
/** Each scale's sd as a share of s, and how many times shorter it is than the broad one. */
const SCALES = [
  ['broad', { sd: 0.5, shrink: 1, reach: ROUGH }],
  ['fine', { sd: 0.35, shrink: 6, reach: ROUGH }],
  ['smooth', { sd: 0.35, shrink: 3, reach: SMOOTH }],
] as const;
/** As multiples of the field's size, and of the area's. */
const TREND = { sd: 2, range: 2 };
/** A mooring spans nothing, and no size may be zero. */
const LEAST_SPANNED = 0.01;
/** Readings within this of each other, in ln(depth + 0.5), say nothing of how roughness changes with depth. */
const LEVEL = 0.3;
/** Beyond this many widths from its centre, a dial meets a steep wall. */
const WALL = { at: 4, stiffness: 50 };

type Row = [dial: Dial, centre: number, width: number, most?: number];

/** ln θ = ln(centre) + width·p, with p ~ N(0, 1). The centres follow the area and the readings, and so any unit. */
export class TuningPrior {
  readonly dials: Dial[];
  readonly widths: number[];
  /** What a fit takes off the residuals. */
  readonly offset: number;
  private readonly centres: number[];
  /** The p of each dial's upper wall. */
  private readonly ceilings: number[];
  private readonly deepest: number;
  private readonly fastest: number;
  private readonly trend: Partial<Record<Dial, number>>;

  constructor(setting: Setting, bins: readonly Bin[]) {
    const { extent, forecastSd, variesWithDepth, variesWithTime } = setting;
    const hasForecast = forecastSd > 0;
    const bias = bins.reduce((sum, { residual }) => sum + residual, 0) / (bins.length || 1);
    this.offset = setting.isLevelKnown ? 0 : bias;
    this.deepest = bins.reduce((most, { depth }) => Math.max(most, depth), setting.deepest);
    const s = typicalSize(setting, bins, bias);
    const fastest = variesWithTime ? Math.min(FASTEST, fastestDrift(bins, extent)) : 0;
    this.fastest = fastest;
    const rows: Row[] = [];
    for (const [name, { sd, shrink, reach }] of SCALES) {
      rows.push([`${name}Sd`, sd * s, 1], [`${name}Lateral`, (reach * extent) / 2 / shrink, 0.7]);
      if (variesWithDepth) rows.push([`${name}Depth`, (reach * this.deepest) / 2 / Math.sqrt(shrink), 0.7]);
      // Wide, since a lake's bed and a tidal fjord must both be within reach.
      if (variesWithTime) rows.push([`${name}Drift`, Math.min(DRIFT, fastest / 2), 2.5, fastest]);
    }
    // Until then the guess at s is wide enough.
    this.trend = bins.length < FEW ? {} : trendOf(setting, bins, s, bias, this.deepest);
    const mean = hasForecast ? 0.2 * s : s;
    rows.push(['levelSd', hasForecast ? mean : Math.hypot(mean, bias - this.offset), 0.5]);
    if (variesWithDepth) rows.push(['profileSd', mean, 0.5]);
    const heights = bins.map(({ depth }) => logDepth(depth));
    if (variesWithDepth && Math.max(...heights) - Math.min(...heights) > LEVEL)
      rows.push(...GAINS.map((gain): Row => [gain, 1, 1]));
    if (hasForecast)
      rows.push(
        ['contrast', 0.3, 0.5],
        ['shift', 0.08 * extent, 0.5],
        ['shiftLateral', (SMOOTH * extent) / 2, 0.5],
      );
    if (hasForecast && variesWithDepth)
      rows.push(['heave', 0.05 * this.deepest, 0.7], ['heaveLateral', (SMOOTH * extent) / 2, 0.5]);
    if (!setting.isNoiseKnown) rows.push(['noise', 0.1 * s, 1]);
    this.dials = rows.map(([dial]) => dial);
    this.centres = rows.map(([, centre]) => centre);
    this.ceilings = rows.map(([, centre, width, most = Infinity]) =>
      Math.min(WALL.at, Math.log(most / centre) / width),
    );
    this.widths = rows.map(([, , width]) => width);
  }

  get centre(): number[] {
    return this.dials.map(() => 0);
  }

  tuningAt(p: readonly number[], digits = 17): Tuning {
    const turned = this.dials.map(
      (dial, k) => [dial, this.centres[k] * Math.exp(this.widths[k] * p[k])] as const,
    );
    const values = [...turned, ...Object.entries({ ...this.trend, deepest: this.deepest })];
    return Object.fromEntries(
      values.map(([key, value]) => [key, Number(value.toPrecision(digits))]),
    ) as Tuning;
  }

  placeOf(tuning: Tuning): number[] {
    return this.dials.map(
      (dial, k) => Math.log((tuning[dial] ?? this.centres[k]) / this.centres[k]) / this.widths[k],
    );
  }

  /** The limit on drift tightens as a record grows, and what breaks it scores better than it maps. */
  isTooFast(tuning: Tuning): boolean {
    return SCALES.some(([name]) => (tuning[`${name}Drift`] ?? 0) > this.fastest);
  }

  /** −ln of the density, but for a constant. */
  penalty(p: readonly number[]): number {
    return p.reduce((sum, x, k) => sum + (x * x + this.stiffness(k) * this.beyondWall(x, k) ** 2) / 2, 0);
  }

  slopes(p: readonly number[]): number[] {
    return p.map((x, k) => x + this.stiffness(k) * this.beyondWall(x, k));
  }

  /** The same in ln θ for every dial. */
  private stiffness(k: number): number {
    return WALL.stiffness * this.widths[k] ** 2;
  }

  private beyondWall(x: number, k: number): number {
    return x - clamp(x, -WALL.at, this.ceilings[k]);
  }
}

/**
 * The trend is sized and never fitted. Withheld blocks lie near other readings, so they say little of how far the field
 * strays across the area, and a vehicle that keeps to calm water or to one contour would teach the fit that it does not.
 * A forecast has slopes of its own, which a short track must not overrule across the whole area. So there the trend
 * comes in with the share of the area that the readings span.
 */
function trendOf(
  setting: Setting,
  bins: readonly Bin[],
  s: number,
  bias: number,
  deepest: number,
): Partial<Record<Dial, number>> {
  const { forecastSd, level, threshold = level + bias, extent, variesWithDepth } = setting;
  const spanned = clamp((diagonalOf(bins) / extent) ** 2, LEAST_SPANNED, 1);
  const size = forecastSd > 0 ? (spanned * forecastSd) / 2 : Math.max(s, Math.abs(level + bias - threshold));
  return {
    trendSd: TREND.sd * size,
    trendLateral: TREND.range * extent,
    ...(variesWithDepth && { trendDepth: TREND.range * deepest }),
  };
}

/** s: the root mean square of the residuals, drawn towards a guess while they are few. */
function typicalSize(setting: Setting, bins: readonly Bin[], bias: number): number {
  const { forecastSd, level, threshold, isLogarithm } = setting;
  if (bins.length === 0) return setting.guess;
  const about = forecastSd > 0 ? 0 : bias;
  const squares = bins.reduce((sum, { residual }) => sum + (residual - about) ** 2, 0);
  const [mean, sd] = [level + bias, Math.sqrt(squares / bins.length)];
  // A share of the mean depends on where the unit has its zero, so it serves only until the spread can.
  const isSpreadKnown = bins.length >= FEW && sd > 1e-9 * Math.abs(mean);
  const fromReadings = isSpreadKnown ? 2 * sd : isLogarithm ? setting.guess : SHARE_OF_LEVEL * Math.abs(mean);
  // Whoever gives a threshold expects the field to cross it.
  const toThreshold = Math.abs(mean - (threshold ?? mean));
  const guess = forecastSd > 0 ? setting.guess : Math.max(fromReadings, toThreshold) || setting.guess;
  const s = Math.sqrt((GUESS_WEIGHT * guess ** 2 + squares) / (GUESS_WEIGHT + bins.length));
  if (forecastSd > 0) return s;
  // A corner of the area varies less than the whole, and may lie off a known level because the field varies so much.
  const widening = isSpreadKnown ? Math.sqrt(clamp(setting.extent / diagonalOf(bins), 1, MOST_UNSEEN)) : 1;
  return Math.hypot(widening * s, setting.isLevelKnown ? Math.min(Math.abs(bias), 3 * s) : 0);
}

export function diagonalOf(points: readonly Point[]): number {
  const sides = [extentAlong(points, { east: 1, north: 0 }), extentAlong(points, { east: 0, north: 1 })].map(
    ([low, high]) => high - low,
  );
  return Math.hypot(...sides);
}
