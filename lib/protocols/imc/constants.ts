export const SYNC = { lsts: 0xfe54, oceanScan: 0xfe55 };
export const ANY_SYSTEM = 0xffff;
/** A plan sent to this id is obeyed, where one sent to ANY_SYSTEM is ignored. */
export const ANY_VEHICLE = 0xfff0;
export const ANY_ENTITY = 0xff;
/** Only heartbeats from 0x4000 to 0x5FFF reset a vehicle's lost-comms timer. */
export const SHORE = { src: 0x4c48, srcEntity: 1 };

export const PLAN_REPLY = { request: 0, success: 1, failure: 2 };
export const PLAN_OP = { start: 0, stop: 1 };
export const PLAN_STATE = { blocked: 0, ready: 1, initializing: 2, executing: 3 };
export const PLAN_OUTCOME = { none: 0, success: 1, failure: 2 };
export const POP_UP = { here: 1, wait: 2, keepStation: 4 };
export const MEDIUM = { surface: 2, underwater: 3 };
export const REFERENCE = { location: 1, speed: 2, z: 4, done: 0x80 };
export const PROXIMITY = { far: 1, xyNear: 2, zNear: 4 };
export const Z_UNITS_DEPTH = 1;
export const ENTITY_QUERY = 1;

/** VehicleState.op_mode, by value. */
export const OPERATING_MODES = ['idle', 'calibrating', 'error', 'executing', 'external', 'booting'];
