import type { Point, Position } from '#lib/core/geo/point';
import { cellsAlong } from './choose.js';
import type { Outset } from './plan-ahead.js';
import type { Mission } from './strategy.js';
import { type Zone, zonesAlong } from './traffic.js';

/** Another vehicle of the fleet. */
export interface Companion {
  name: string;
  position: Position;
  /** What is left of its plan, and where it means to go after that. */
  path: readonly Position[];
  tour: readonly Point[];
  /** It maps the same field, and the two plan together. */
  isTeammate: boolean;
}

export function claims({ separation }: { separation: number }, companions: readonly Companion[]): Zone[] {
  return companions.flatMap(({ name, position, path }) => zonesAlong(name, [position, ...path], separation));
}

/** What the rest of the fleet and the ships mean for a plan. Readings to come count whatever their values will be. */
export function surroundings(
  { chart, vehicle }: Mission,
  companions: readonly Companion[],
  ships: readonly Zone[],
): Pick<Outset, 'pending' | 'otherTours' | 'traffic'> {
  const teammates = companions.filter(({ isTeammate }) => isTeammate);
  return {
    pending: teammates.flatMap(({ position, path }) => cellsAlong(chart.lattice, position, path)),
    otherTours: teammates.map(({ position, path, tour }) => [path.at(-1) ?? position, ...tour]),
    traffic: [...ships, ...claims(vehicle, companions)],
  };
}
