import type { CommandView, VehicleView } from '#lib/api/views';
import type { GeoPosition } from '#lib/core/geo/point';
import { length, significant } from '../format/quantities';
import { duration } from '../format/time';
import { legBetween, pathLength } from '../map/geometry';

type Decision = NonNullable<CommandView['decision']>;
export type Candidate = Decision['candidates'][number];

const COMPASS = ['north', 'north-east', 'east', 'south-east', 'south', 'south-west', 'west', 'north-west'];

/** Where it ends, seen from where it starts, and how deep it goes. */
export function wayOf(start: GeoPosition | undefined, waypoints: readonly GeoPosition[]): string {
  const [from, to] = [start ?? waypoints.at(0), waypoints.at(-1)];
  if (!from || !to) return 'nowhere';
  const { metres, degrees } = legBetween(from, to);
  const deepest = Math.max(...waypoints.map(({ depth }) => depth));
  const where =
    metres < 5
      ? 'back to where it starts'
      : `${length(metres)} ${COMPASS[Math.round((degrees + 360) / 45) % 8]}`;
  return `${where}, ${deepest > 0 ? `down to ${significant(deepest, 3)} m` : 'at the surface'}`;
}

/** The end of the plan that it is flying, or else where it is. */
export function startOf({ ahead, position }: VehicleView): GeoPosition | undefined {
  return ahead.at(-1) ?? position ?? undefined;
}

/** Where, for how long, and when it can be heard again. */
export function whatItDoes(vehicle: VehicleView, { waypoints, speed, decision }: CommandView): string {
  const start = startOf(vehicle);
  const metres = pathLength(start ? [start, ...waypoints] : waypoints);
  const time = duration(decision?.duration ?? metres / speed);
  const ending = waypoints.some(({ depth }) => depth > 0)
    ? `It surfaces after ${time}`
    : `That takes ${time}`;
  return `${vehicle.name} would go ${wayOf(start, waypoints)}. ${ending}, and uses ${length(metres)} of its budget.`;
}

/** What it should gain, and why that beats the next best. */
export function whyItDoes(vehicle: VehicleView, { decision, history }: CommandView): string {
  const [best, next] = (decision?.candidates ?? []) as [Candidate?, Candidate?];
  if (!best) return history[0].reason;
  const tour = decision?.tours.at(0);
  const gain = tour
    ? `It begins a tour that should clear ${(100 * tour.score).toFixed(0)}% of the doubt that is left in the map.`
    : `Its first step has an expected gain of ${significant(best.score, 3)}.`;
  if (!next) return gain;
  const rival = `candidate 2 (${next.label?.toLowerCase() ?? wayOf(startOf(vehicle), next.waypoints)})`;
  const lead = (100 * (best.score - next.score)) / Math.abs(next.score);
  if (!(lead >= 0.5)) return `${gain} The next best, ${rival}, would teach about as much.`;
  const margin = lead > 200 ? 'far more' : `${lead.toFixed(0)}% more`;
  return `${gain} ${tour ? 'Its first step' : 'That'} teaches ${margin} than the next best, ${rival}.`;
}
