import { USUAL_DIVE, type Vehicle } from './vehicle.js';

/** For a pilot on board, which can steer under water: how long the next plan lasts, and whether it ends there. */
export interface Dive {
  seconds: number;
  stayDown: boolean;
}

/** Seconds. */
const PLAN_TIME = 60;
export const SURFACE_TIME = 60;

/** Plans are short, to use each reading soon, and only the last of a dive ends at the surface. */
export function onboardDive(vehicle: Vehicle, secondsDown: number): Dive {
  return {
    seconds: PLAN_TIME,
    stayDown: vehicle.kind === 'asv' || secondsDown + 2 * PLAN_TIME < (vehicle.surfaceEvery ?? USUAL_DIVE),
  };
}
