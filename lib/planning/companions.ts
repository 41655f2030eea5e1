import type { Point, Position } from '#lib/core/geo/point';
import { expectedReadings } from './expected-readings.js';
import type { Outset } from './plan-ahead.js';
import type { Heard, Mission } from './strategy.js';
import { type Zone, zonesAlong } from './traffic.js';
import type { Vehicle } from './vehicle.js';

/** Another vehicle of the fleet. */
export interface Companion {
  vehicle: Vehicle;
  /** Of the field that is being planned for. */
  heard: Heard;
  position: Position;
  /** What is left of its plan, and where it means to go after that. */
  path: readonly Position[];
  tour: readonly Point[];
  /** The two plan together. */
  isTeammate: boolean;
}

export function claims({ separation }: { separation: number }, companions: readonly Companion[]): Zone[] {
  return companions.flatMap(({ vehicle, position, path }) =>
    zonesAlong(vehicle.name, [position, ...path], separation),
  );
}

/** What the rest of the fleet and the ships mean for a plan. Readings to come count whatever their values will be. */
export function surroundings(
  { chart, vehicle }: Mission,
  companions: readonly Companion[],
  ships: readonly Zone[],
): Pick<Outset, 'pending' | 'otherTours' | 'traffic'> {
  const teammates = companions.filter(({ isTeammate, heard }) => isTeammate && heard !== 'nowhere');
  return {
    pending: teammates.flatMap((other) => expectedReadings({ ...other, chart }, other.position, other.path)),
    otherTours: teammates.map(({ position, path, tour }) => [path.at(-1) ?? position, ...tour]),
    traffic: [...ships, ...claims(vehicle, companions)],
  };
}
