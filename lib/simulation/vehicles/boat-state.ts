import type { Point } from '#lib/core/geo/point';
import { type Motion, motionFrom } from '#lib/planning/motion/dynamics';
import { MISSION_STATE, MODE } from '#lib/protocols/mavlink/constants';
import type { MavFields } from '#lib/protocols/mavlink/message';

export type StoredItem = MavFields<'MISSION_ITEM_INT'>;

/** As in ArduPilot's own simulator of a motor boat. */
const PARAMETERS = {
  WP_SPEED: 5,
  FS_GCS_ENABLE: 0,
  FS_GCS_TIMEOUT: 5,
  FS_TIMEOUT: 1.5,
  FS_ACTION: 2,
  FS_THR_ENABLE: 1,
  MAV_GCS_SYSID: 255,
  AVOID_ENABLE: 3,
  SIM_GPS1_ENABLE: 1,
};

/** Plain data, from which a simulated boat resumes. */
export interface BoatState {
  bootedAt: number;
  /** Seconds since boot. */
  uptime: number;
  motion: Motion;
  mode: number;
  isArmed: boolean;
  /** What it is making for, or loiters at once that is reached. */
  target?: Point & { speed: number; isReached: boolean };
  /** Where the line to the target starts. */
  from?: Point;
  /** The mission and the fence, by LIST. */
  lists: StoredItem[][];
  mission: { seq: number; state: number };
  fence: { isRaised: boolean; isBreached: boolean; isSlowing: boolean };
  failsafes: { link: boolean; position: boolean };
  /** Seconds since it had a GPS fix. */
  blindFor: number;
  parameters: Record<keyof typeof PARAMETERS, number>;
}

/** A boat lies armed in HOLD. What an older release did not save is as at a boot. */
export function boatStateFrom(
  known: Pick<BoatState, 'bootedAt'> & Partial<BoatState>,
  start: Point,
): BoatState {
  return {
    uptime: 0,
    mode: MODE.HOLD,
    isArmed: true,
    lists: [[], []],
    mission: { seq: 0, state: MISSION_STATE.none },
    fence: { isRaised: false, isBreached: false, isSlowing: false },
    failsafes: { link: false, position: false },
    blindFor: 0,
    ...known,
    motion: motionFrom(known.motion ?? { ...start, depth: 0 }),
    parameters: { ...PARAMETERS, ...known.parameters },
  };
}
