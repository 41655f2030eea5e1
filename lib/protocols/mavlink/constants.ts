export const AUTOPILOT = { ardupilot: 3, none: 8 };
export const AUTOPILOT_COMPONENT = 1;
export const GROUND_STATION = { type: 6, component: 190 };
/** HEARTBEAT.type. A boat whose frame is not set says that it is a rover. */
export const VEHICLE_TYPE = { rover: 10, boat: 11 };
/** A bit of HEARTBEAT.base_mode. */
export const ARMED = 128;
/** HEARTBEAT.system_status. */
export const SYSTEM_STATUS = { standby: 3, active: 4, critical: 5 };
/** ArduRover's HEARTBEAT.custom_mode, by the names that consoles show. */
export const MODE = {
  MANUAL: 0,
  ACRO: 1,
  STEERING: 3,
  HOLD: 4,
  LOITER: 5,
  FOLLOW: 6,
  SIMPLE: 7,
  DOCK: 8,
  CIRCLE: 9,
  AUTO: 10,
  RTL: 11,
  SMART_RTL: 12,
  GUIDED: 15,
  INITIALISING: 16,
};
export const MAV_COMMAND = {
  waypoint: 16,
  loiter: 17,
  setMode: 176,
  changeSpeed: 178,
  reposition: 192,
  enableFence: 207,
  setCurrentItem: 224,
  startMission: 300,
  arm: 400,
  setMessageInterval: 511,
  includedCorner: 5001,
  excludedCorner: 5002,
};
export const RESULT = { accepted: 0, notNow: 1, denied: 2, unsupported: 3, failed: 4, inProgress: 5 };
/** The `mission_type` of the lists that an autopilot keeps. */
export const LIST = { mission: 0, fence: 1 };
/** MISSION_ACK.type. */
export const LIST_RESULT = { accepted: 0, error: 1, noSpace: 4, outOfOrder: 13, denied: 14, cancelled: 15 };
export const MISSION_STATE = { none: 1, paused: 2, active: 3, complete: 5 };
export const FRAME = { global: 0, relative: 3, relativeInt: 6 };
/** A bit of SYS_STATUS.sensors_enabled. */
export const FENCE_SENSOR = 1 << 20;
/** FENCE_STATUS.breach_mitigation, while the fence is holding the boat back. */
export const SLOWED_BY_FENCE = 2;
export const FACING_DOWN = 25;
/** STATUSTEXT.severity. Less is worse. */
export const SEVERITY = { critical: 2, warning: 4, notice: 5, info: 6 };

export function nameIn(table: Record<string, number>, value: number): string | undefined {
  return Object.keys(table).find((name) => table[name] === value);
}
