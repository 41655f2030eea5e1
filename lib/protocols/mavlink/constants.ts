export const AUTOPILOT = { ardupilot: 3, none: 8 };
export const AUTOPILOT_COMPONENT = 1;
export const GROUND_STATION = { type: 6, component: 190 };
export const BOAT_TYPE = 11;
/** A bit of HEARTBEAT.base_mode. */
export const ARMED = 128;
/** ArduRover's HEARTBEAT.custom_mode. */
export const MODE = { manual: 0, hold: 4, loiter: 5, auto: 10, returnToLaunch: 11, guided: 15 };
export const MAV_COMMAND = { setMode: 176, reposition: 192, setMessageInterval: 511 };
export const RESULT = { accepted: 0, failed: 4, inProgress: 5 };
export const FACING_DOWN = 25;
/** Degrees are sent as whole multiples of this. */
export const DEGREE_UNIT = 1e-7;
