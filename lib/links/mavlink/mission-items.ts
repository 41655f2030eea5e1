import type { LatLon } from '#lib/core/geo/point';
import { FRAME, MAV_COMMAND } from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import type { Item } from './list-transfer.js';
import { speedParams } from './requests.js';

/** Places in a mission of ours. The boat stays at the guard until it is told to go on from `release`. */
export const ITEM = { guard: 1, release: 2, firstTarget: 4 };

/** An item with no position means wherever the boat is when it comes to it. */
export function missionItems(targets: readonly LatLon[], speed: number): Item[] {
  const places = targets.map(toUnits);
  return [
    // The autopilot puts its home here.
    { command: MAV_COMMAND.waypoint, ...places[0] },
    // So whatever puts the boat in AUTO during an upload only makes it loiter.
    { command: MAV_COMMAND.loiter },
    // A speed is ignored unless a waypoint comes before it.
    { command: MAV_COMMAND.waypoint },
    { command: MAV_COMMAND.changeSpeed, ...speedParams(speed) },
    // A second's wait makes it come to the last, where it would otherwise cut the corner.
    ...places.map((place, k) => ({
      command: MAV_COMMAND.waypoint,
      param1: Number(k === places.length - 1),
      ...place,
    })),
    // It never ends, so what the autopilot is set to do after a mission does not matter.
    { command: MAV_COMMAND.loiter, ...places.at(-1) },
  ].map((item) => ({ frame: FRAME.relative, ...item }));
}
