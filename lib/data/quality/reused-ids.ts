import { fingerprint } from '#lib/core/bytes/fingerprint';
import { sphericalDistance } from '#lib/core/geo/earth';
import type { Observation } from '#proto/events';

type Content = Pick<Observation, 'time' | 'stamp' | 'lat' | 'lon' | 'values'>;

/** One copy of a reading may have had its clock corrected, its place interpolated or its values rounded. */
const SLACK = { seconds: 1, metres: 1, share: 1e-5 };

/** Whether two readings with one id are two, as when a logger has restarted and counts from 1 again. */
export function areDifferent(a: Content, b: Content): boolean {
  const hasOtherValues = Object.entries(a.values).some(
    ([name, value]) =>
      Object.hasOwn(b.values, name) && Math.abs(value - b.values[name]) > SLACK.share * Math.abs(value),
  );
  const shareNone = !Object.keys(a.values).some((name) => Object.hasOwn(b.values, name));
  if (hasOtherValues || (shareNone && Object.keys(a.values).length > 0)) return true;
  const isAtOtherTime = Math.abs((a.stamp ?? a.time) - (b.stamp ?? b.time)) > SLACK.seconds;
  return isAtOtherTime && sphericalDistance(a, b) > SLACK.metres;
}

/** The same for every copy of it, so that it too is stored once. */
export function withOwnId(reading: Observation): Observation {
  const { id, time, stamp = time, values } = reading;
  return { ...reading, id: `${id}~${fingerprint(JSON.stringify([stamp, Object.entries(values).sort()]))}` };
}
