import { moved, type Point } from '#lib/core/geo/point';
import type { Fix } from '#proto/events';

/** A vehicle's latest fixes, oldest first. */
export type Wake = (Pick<Fix, 'time' | 'lat' | 'lon'> & { receivedAt: number })[];

/** One of them in a campaign's frame. */
export type Placed = Point & { time: number };

/** In seconds: the spans over which a velocity is fitted, and the least step between the fixes that are kept. */
const SPANS = [20, 40, 80];
const STEP = 1;
/** Seconds. Two fixes further apart say nothing of the present. */
const LONGEST_GAP = 900;
/** Metres. Too few fixes to show their scatter are taken to have this much. */
const SCATTER = 3;

export function extendWake(wake: Wake, { time, lat, lon }: Fix, receivedAt: number): void {
  // A clock that was set back starts it afresh.
  if (time <= (wake.at(-1)?.time ?? -Infinity)) wake.length = 0;
  if (wake.length > 1 && wake[wake.length - 1].time - wake[wake.length - 2].time < STEP) wake.pop();
  wake.push({ time, lat, lon, receivedAt });
  while (wake.length > 2 && wake[1].time <= time - SPANS[SPANS.length - 1]) wake.shift();
}

/** A straight line through some fixes, by least squares. */
export interface Motion {
  /** Where the line is at the last of them. */
  at: Point;
  /** Metres a second, and the standard error of each part. */
  velocity: Point;
  error: number;
  /** The root mean square of their distances from the line. */
  scatter: number;
}

/** Over the longest span that agrees with the shortest. A slow drift shows only in a long one. */
export function motionOf(track: readonly Placed[]): Motion | undefined {
  const last = track.at(-1)?.time ?? 0;
  const [shortest, ...longer] = SPANS.flatMap((span) => {
    const first = track.findLastIndex(({ time }) => time <= last - span);
    return first < 0 || last - track[first].time > LONGEST_GAP ? [] : fitLine(track.slice(first));
  }) as [Motion?, ...Motion[]];
  if (!shortest) return undefined;
  const agrees = ({ velocity: { east, north } }: Motion): boolean =>
    Math.hypot(east - shortest.velocity.east, north - shortest.velocity.north) <= 3 * shortest.error;
  return longer.findLast(agrees) ?? shortest;
}

function fitLine(track: readonly Placed[]): Motion {
  const count = track.length;
  const last = track[count - 1].time;
  const mean = { time: 0, east: 0, north: 0 };
  for (const { time, east, north } of track) {
    mean.time += (time - last) / count;
    mean.east += east / count;
    mean.north += north / count;
  }
  const sums = { lag: 0, east: 0, north: 0 };
  for (const { time, east, north } of track) {
    const lag = time - last - mean.time;
    sums.lag += lag * lag;
    sums.east += lag * (east - mean.east);
    sums.north += lag * (north - mean.north);
  }
  const velocity = { east: sums.east / sums.lag, north: sums.north / sums.lag };
  const at = moved(mean, velocity, -mean.time);
  let misfit = 0;
  for (const { time, east, north } of track)
    misfit +=
      (east - at.east - velocity.east * (time - last)) ** 2 +
      (north - at.north - velocity.north * (time - last)) ** 2;
  const scatter = Math.sqrt(misfit / count);
  return { at, velocity, error: (count > 4 ? scatter : SCATTER) / Math.sqrt(2 * sums.lag), scatter };
}
