import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { divingHorizon, type Horizon } from '#lib/planning/plan-ahead';
import { onboardDive, SURFACE_TIME } from '#lib/planning/onboard-dive';
import type { Mission } from '#lib/planning/strategy';
import type { Vehicle } from '#lib/planning/vehicle';

/** How a study's vehicle is steered: how long its plans are, and what it has told by the time that the next is made. */
export interface Routine {
  /** For a vehicle that left the surface so many seconds ago. */
  horizon: (secondsDown: number) => Horizon;
  /** Seconds at the surface after a plan that ends there. */
  pause: number;
  /** Its next plan is made during its last leg, and so without that leg's readings. */
  plansAhead: boolean;
  /** Its readings wait until it is at the surface. */
  reportsAtSurface: boolean;
}

/** As in the papers, the vehicle decides afresh at every step and never has to surface. */
const ONE_STEP: Horizon = { aim: 0, limit: Infinity, arrival: 1e-6, ending: 'none' };
/** Seconds in which the shore fetches a dive's log, plans, and sends the plan. */
const SHORE_PAUSE = 20;

export function hasAgent({ links = [] }: Vehicle & Partial<Pick<CampaignVehicle, 'links'>>): boolean {
  return links.some(({ can }) => can.hasAgent);
}

export function routineOf(mission: Mission, surfaceTime: number | undefined): Routine {
  const { vehicle } = mission;
  if (vehicle.hull.isIdeal)
    return { horizon: () => ONE_STEP, pause: 0, plansAhead: false, reportsAtSurface: false };
  const usual = divingHorizon(mission);
  if (hasAgent(vehicle)) {
    const horizon = (secondsDown: number): Horizon => {
      const { seconds, stayDown } = onboardDive(vehicle, secondsDown);
      return { ...usual, aim: seconds * vehicle.speed, ending: stayDown ? 'down' : 'surface' };
    };
    return { horizon, pause: surfaceTime ?? SURFACE_TIME, plansAhead: true, reportsAtSurface: false };
  }
  const dives = vehicle.maxDepth > 0 && mission.chart.lattice.shape.depths.some((depth) => depth > 0);
  return {
    horizon: () => usual,
    pause: dives ? (surfaceTime ?? SHORE_PAUSE) : 0,
    plansAhead: !dives,
    reportsAtSurface: dives,
  };
}
