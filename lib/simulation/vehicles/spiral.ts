// How DUNE's PopUp climbs: out to a circle about where it began, and then round it to starboard.
import { bearingOf, distance, moved, type Point, towards, vectorTo } from '#lib/core/geo/point';
import type { Helm, Motion } from '#lib/planning/motion/dynamics';
import { hasArrived, helmAlong, helmAround, POP_UP_RADIUS, type Target } from '#lib/planning/motion/guidance';
import type { Hull } from '#lib/planning/motion/hull';

export interface Spiral {
  centre: Target;
  /** The line that takes it out to the circle, until it is there. */
  entry: { from: Point; to: Target } | undefined;
}

/** After a Goto it joins the circle abeam, by a line from that Goto's waypoint. Otherwise it carries straight on. */
export function spiralAbout(centre: Target, { heading }: Motion, lastWaypoint: Point = centre): Spiral {
  const bearing =
    distance(lastWaypoint, centre) < 1 ? heading : bearingOf(vectorTo(centre, lastWaypoint)) + 90;
  return {
    centre,
    entry: { from: lastWaypoint, to: { ...centre, ...moved(centre, towards(bearing), POP_UP_RADIUS) } },
  };
}

export function helmInSpiral(motion: Motion, spiral: Spiral, hull: Hull): Helm {
  const { centre, entry } = spiral;
  if (entry && !hasArrived(motion, entry.from, entry.to, hull))
    return helmAlong(motion, entry.from, entry.to, hull);
  spiral.entry = undefined;
  return helmAround(motion, centre, POP_UP_RADIUS, hull);
}
