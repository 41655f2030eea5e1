const TARGET = { target_system: 'u8', target_component: 'u8' } as const;

/**
 * Each message's id, the byte that its definition adds to the CRC, and its fields in wire order, up to the last that we
 * use. A number is the length of a text.
 */
// prettier-ignore
export const LAYOUTS = {
  HEARTBEAT: { id: 0, crcExtra: 50, fields: {
    custom_mode: 'u32', type: 'u8', autopilot: 'u8', base_mode: 'u8', system_status: 'u8', mavlink_version: 'u8',
  } },
  SYS_STATUS: { id: 1, crcExtra: 124, fields: {
    sensors_present: 'u32', sensors_enabled: 'u32', sensors_health: 'u32', load: 'u16', voltage_battery: 'u16',
    current_battery: 'i16', drop_rate_comm: 'u16', errors_comm: 'u16', errors_count1: 'u16', errors_count2: 'u16',
    errors_count3: 'u16', errors_count4: 'u16', battery_remaining: 'i8',
  } },
  SYSTEM_TIME: { id: 2, crcExtra: 137, fields: { time_unix_usec: 'i64', time_boot_ms: 'u32' } },
  PARAM_REQUEST_READ: { id: 20, crcExtra: 214, fields: { param_index: 'i16', ...TARGET, param_id: 16 } },
  PARAM_VALUE: { id: 22, crcExtra: 220, fields: {
    param_value: 'f32', param_count: 'u16', param_index: 'u16', param_id: 16, param_type: 'u8',
  } },
  PARAM_SET: { id: 23, crcExtra: 168, fields: { param_value: 'f32', ...TARGET, param_id: 16, param_type: 'u8' } },
  GPS_RAW_INT: { id: 24, crcExtra: 24, fields: {
    time_usec: 'i64', lat: 'i32', lon: 'i32', alt: 'i32', eph: 'u16', epv: 'u16', vel: 'u16', cog: 'u16',
    fix_type: 'u8', satellites_visible: 'u8', alt_ellipsoid: 'i32', h_acc: 'u32',
  } },
  GLOBAL_POSITION_INT: { id: 33, crcExtra: 104, fields: {
    time_boot_ms: 'u32', lat: 'i32', lon: 'i32', alt: 'i32', relative_alt: 'i32', vx: 'i16', vy: 'i16', vz: 'i16',
    hdg: 'u16',
  } },
  MISSION_REQUEST: { id: 40, crcExtra: 230, fields: { seq: 'u16', ...TARGET, mission_type: 'u8' } },
  MISSION_CURRENT: { id: 42, crcExtra: 28, fields: { seq: 'u16', total: 'u16', mission_state: 'u8' } },
  MISSION_REQUEST_LIST: { id: 43, crcExtra: 132, fields: { ...TARGET, mission_type: 'u8' } },
  MISSION_COUNT: { id: 44, crcExtra: 221, fields: { count: 'u16', ...TARGET, mission_type: 'u8' } },
  MISSION_CLEAR_ALL: { id: 45, crcExtra: 232, fields: { ...TARGET, mission_type: 'u8' } },
  MISSION_ITEM_REACHED: { id: 46, crcExtra: 11, fields: { seq: 'u16' } },
  MISSION_ACK: { id: 47, crcExtra: 153, fields: { ...TARGET, type: 'u8', mission_type: 'u8' } },
  MISSION_REQUEST_INT: { id: 51, crcExtra: 196, fields: { seq: 'u16', ...TARGET, mission_type: 'u8' } },
  MISSION_ITEM_INT: { id: 73, crcExtra: 38, fields: {
    param1: 'f32', param2: 'f32', param3: 'f32', param4: 'f32', x: 'i32', y: 'i32', z: 'f32', seq: 'u16',
    command: 'u16', ...TARGET, frame: 'u8', current: 'u8', autocontinue: 'u8', mission_type: 'u8',
  } },
  COMMAND_INT: { id: 75, crcExtra: 158, fields: {
    param1: 'f32', param2: 'f32', param3: 'f32', param4: 'f32', x: 'i32', y: 'i32', z: 'f32', command: 'u16',
    ...TARGET, frame: 'u8', current: 'u8', autocontinue: 'u8',
  } },
  COMMAND_LONG: { id: 76, crcExtra: 152, fields: {
    param1: 'f32', param2: 'f32', param3: 'f32', param4: 'f32', param5: 'f32', param6: 'f32', param7: 'f32',
    command: 'u16', ...TARGET, confirmation: 'u8',
  } },
  COMMAND_ACK: { id: 77, crcExtra: 143, fields: {
    command: 'u16', result: 'u8', progress: 'u8', result_param2: 'i32', ...TARGET,
  } },
  POSITION_TARGET_GLOBAL_INT: { id: 87, crcExtra: 150, fields: { time_boot_ms: 'u32', lat_int: 'i32', lon_int: 'i32' } },
  GPS2_RAW: { id: 124, crcExtra: 87, fields: {
    time_usec: 'i64', lat: 'i32', lon: 'i32', alt: 'i32', dgps_age: 'u32', eph: 'u16', epv: 'u16', vel: 'u16',
    cog: 'u16', fix_type: 'u8', satellites_visible: 'u8', dgps_numch: 'u8', yaw: 'u16', alt_ellipsoid: 'i32',
    h_acc: 'u32',
  } },
  DISTANCE_SENSOR: { id: 132, crcExtra: 85, fields: {
    time_boot_ms: 'u32', min_distance: 'u16', max_distance: 'u16', current_distance: 'u16', type: 'u8', id: 'u8',
    orientation: 'u8', covariance: 'u8', horizontal_fov: 'f32', vertical_fov: 'f32', q1: 'f32', q2: 'f32', q3: 'f32',
    q4: 'f32', signal_quality: 'u8',
  } },
  FENCE_STATUS: { id: 162, crcExtra: 189, fields: {
    breach_time: 'u32', breach_count: 'u16', breach_status: 'u8', breach_type: 'u8', breach_mitigation: 'u8',
  } },
  EKF_STATUS_REPORT: { id: 193, crcExtra: 71, fields: {
    velocity_variance: 'f32', pos_horiz_variance: 'f32', pos_vert_variance: 'f32', compass_variance: 'f32',
    terrain_alt_variance: 'f32', flags: 'u16',
  } },
  STATUSTEXT: { id: 253, crcExtra: 83, fields: { severity: 'u8', text: 50 } },
  WATER_DEPTH: { id: 11038, crcExtra: 47, fields: {
    time_boot_ms: 'u32', lat: 'i32', lng: 'i32', alt: 'f32', roll: 'f32', pitch: 'f32', yaw: 'f32', distance: 'f32',
    temperature: 'f32', id: 'u8', healthy: 'u8',
  } },
} as const;

export type MavType = keyof typeof LAYOUTS;
type Layout<Type extends MavType> = (typeof LAYOUTS)[Type]['fields'];
export type MavFields<Type extends MavType> = {
  -readonly [Name in keyof Layout<Type>]: Layout<Type>[Name] extends number ? string : number;
};
export type MavMessage = { [Type in MavType]: { type: Type; fields: MavFields<Type> } }[MavType];

/** A message whose other fields are zero or empty. */
export function mavMessage<Type extends MavType>(
  type: Type,
  given: Partial<MavFields<Type>>,
): { type: Type; fields: MavFields<Type> } {
  const fields: Record<string, number | string> = {};
  for (const [name, kind] of Object.entries<unknown>(LAYOUTS[type].fields))
    fields[name] = typeof kind === 'number' ? '' : 0;
  return { type, fields: Object.assign(fields as MavFields<Type>, given) };
}
