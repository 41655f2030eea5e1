// Readings that come by REST or an import, and so through no link's timekeeper.
import { FLAG } from '#lib/data/quality/usable-values';
import { variesInTime } from '#lib/field/field';
import type { Event, Observation } from '#proto/events';
import type { Fleet } from '../fleet.js';
import { FUTURE } from './journal-present.js';

/** Readings from a vehicle's log get the correction that they would have had live. */
export function correctedByLog({ members }: Fleet, event: Event): Event {
  const { body, vehicle, receivedAt } = event;
  if (vehicle || body?.$case !== 'readings') return event;
  const items = body.readings.items.map((item) => {
    const { stamp, platform } = item;
    // An ISO time has only milliseconds.
    if (stamp === undefined || Math.abs(stamp - item.time) > 1e-3) return item;
    const time = members.get(platform)?.state.clock.timeOf(stamp, receivedAt) ?? stamp;
    return time === stamp ? { ...item, stamp: undefined } : { ...item, time };
  });
  return { ...event, body: { ...body, readings: { ...body.readings, items } } };
}

/** A value from the future is suspect. It fails if its field changes with time, since the map would move on to it. */
export function futureTest(
  { campaign, members }: Fleet,
  now: number,
): (reading: Observation, quantity: string) => number {
  const present = Math.max(now, ...Array.from(members.values(), ({ state }) => state.fix?.time ?? 0));
  return ({ time }, quantity) => {
    if (time <= present + FUTURE) return FLAG.pass;
    return campaign.fields.some((field) => field.name === quantity && variesInTime(field))
      ? FLAG.fail
      : FLAG.suspect;
  };
}
