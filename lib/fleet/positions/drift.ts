import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, inner, moved, type Point, vectorTo } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';
import { isBefore, isHalt, isOpen } from '#lib/fleet/commanding/commands';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '#lib/fleet/fleet';
import { holdingReach } from '#lib/planning/motion/guidance';
import { type Motion, motionOf, type Placed, type Wake } from './wake.js';

/** Seconds for which a drift is followed ahead. */
export const DRIFT_HORIZON = 180;
/** Metres a second. Anything slower is taken for the wandering of a fix. */
const SLOWEST = 0.03;
/** Metres. A wake that is further from straight is that of a turn. */
const STRAIGHT = 2.5;
/** The share of its speed at which a vehicle that follows its plan nears a waypoint, even against a current. */
const HEADWAY = 0.25;

export interface Drift {
  from: Point;
  /** Metres a second. */
  velocity: Point;
  /** Where it would first leave safe water, and in how many of the vehicle's seconds. */
  leaves: { hazard: string; seconds: number } | undefined;
}

/** How a vehicle is moving by its own latest fixes, unless its orders account for that. */
export function driftOf(fleet: Fleet, member: FleetMember, horizon = DRIFT_HORIZON): Drift | undefined {
  const { frame, chart } = fleet.campaign;
  const { fix, wake, commands, sorties } = member.state;
  if (sorties.isOnDeck) return undefined;
  const command = commands.findLast(({ history }) =>
    history.some(({ stage }) => stage === 'sent' || stage === 'executing'),
  );
  const since = command?.history.find(({ stage }) => !isBefore(stage, 'sent'))?.time ?? 0;
  const motion = motionOf(wake.filter(({ receivedAt }) => receivedAt > since).map(placeIn(frame)));
  if (!fix || !motion) return undefined;
  const { at: from, velocity, error } = motion;
  const speed = Math.hypot(velocity.east, velocity.north);
  if (speed < Math.max(SLOWEST, 3 * error)) return undefined;

  const isOrdered = command && !isHalt(command) && (isOpen(command.stage) || command.stage === 'done');
  const { aborted, status } = member.state;
  const isPowerless = status.mode === 'error' || Boolean(status.hindrance);
  if (!isPowerless && !aborted && leavesSteeringToAgent(member)) return undefined;
  if (!isPowerless && isOrdered) {
    const places = [...command.waypoints, command.course?.station ?? []]
      .flat()
      .map((each) => frame.toPoint(each));
    const next = isOpen(command.stage)
      ? status.command === command.id
        ? (status.waypoint ?? 0)
        : 0
      : places.length;
    if (isAccountedFor(member, motion, places, next, wake.length > 4)) return undefined;
  }

  // Its true course may lie to either side of the fitted one.
  const across = { east: (-2 * error * velocity.north) / speed, north: (2 * error * velocity.east) / speed };
  const [leaves] = (chart.water.hazardAt(from) ? [] : [0, -1, 1])
    .flatMap((side) => {
      const found = chart.water
        .stretches(from, moved(from, moved(velocity, across, side), horizon))
        .find(({ hazard }) => hazard);
      return found?.hazard ? { hazard: found.hazard, seconds: found.from * horizon } : [];
    })
    .sort((a, b) => a.seconds - b.seconds) as Drift['leaves'][];
  return { from, velocity, leaves };
}

const placed = new WeakMap<LocalFrame, WeakMap<Wake[number], Placed>>();

/** A drift is worked out at every position, from much the same fixes, so each is projected only once. */
function placeIn(frame: LocalFrame): (fix: Wake[number]) => Placed {
  const known = entryOf(placed, frame, () => new WeakMap());
  return (fix) => entryOf(known, fix, () => ({ time: fix.time, ...frame.toPoint(fix) }));
}

/** It is turning, holding at one of its places, or making for one. Fixes that are far apart cannot show a turn. */
function isAccountedFor(
  { vehicle }: FleetMember,
  { at, velocity, scatter }: Motion,
  places: readonly Point[],
  next: number,
  isDense: boolean,
): boolean {
  const isUnderWay = next < places.length;
  if (scatter > STRAIGHT || (isUnderWay && !isDense)) return true;
  const reach = holdingReach(vehicle.hull, velocity);
  const near = isUnderWay ? places.slice(Math.max(0, next - 1), next + 2) : places.slice(-2);
  return near.some(
    (place) =>
      distance(at, place) <= reach ||
      inner(velocity, vectorTo(at, place)) >= HEADWAY * vehicle.speed * distance(at, place),
  );
}
