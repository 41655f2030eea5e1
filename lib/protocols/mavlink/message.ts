/** Each message's id, the byte that its definition adds to the CRC, and its fields in wire order, less extensions. */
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
  GLOBAL_POSITION_INT: { id: 33, crcExtra: 104, fields: {
    time_boot_ms: 'u32', lat: 'i32', lon: 'i32', alt: 'i32', relative_alt: 'i32', vx: 'i16', vy: 'i16', vz: 'i16',
    hdg: 'u16',
  } },
  MISSION_ITEM_REACHED: { id: 46, crcExtra: 11, fields: { seq: 'u16' } },
  COMMAND_INT: { id: 75, crcExtra: 158, fields: {
    param1: 'f32', param2: 'f32', param3: 'f32', param4: 'f32', x: 'i32', y: 'i32', z: 'f32', command: 'u16',
    target_system: 'u8', target_component: 'u8', frame: 'u8', current: 'u8', autocontinue: 'u8',
  } },
  COMMAND_LONG: { id: 76, crcExtra: 152, fields: {
    param1: 'f32', param2: 'f32', param3: 'f32', param4: 'f32', param5: 'f32', param6: 'f32', param7: 'f32',
    command: 'u16', target_system: 'u8', target_component: 'u8', confirmation: 'u8',
  } },
  COMMAND_ACK: { id: 77, crcExtra: 143, fields: { command: 'u16', result: 'u8' } },
  DISTANCE_SENSOR: { id: 132, crcExtra: 85, fields: {
    time_boot_ms: 'u32', min_distance: 'u16', max_distance: 'u16', current_distance: 'u16', type: 'u8', id: 'u8',
    orientation: 'u8', covariance: 'u8',
  } },
  WATER_DEPTH: { id: 11038, crcExtra: 47, fields: {
    time_boot_ms: 'u32', lat: 'i32', lng: 'i32', alt: 'f32', roll: 'f32', pitch: 'f32', yaw: 'f32', distance: 'f32',
    temperature: 'f32', id: 'u8', healthy: 'u8',
  } },
} as const;

export type MavType = keyof typeof LAYOUTS;
export type MavFields<Type extends MavType> = Record<keyof (typeof LAYOUTS)[Type]['fields'], number>;
export type MavMessage = { [Type in MavType]: { type: Type; fields: MavFields<Type> } }[MavType];

/** A message whose other fields are zero. */
export function mavMessage<Type extends MavType>(
  type: Type,
  given: Partial<MavFields<Type>>,
): { type: Type; fields: MavFields<Type> } {
  const zeros = Object.fromEntries(Object.keys(LAYOUTS[type].fields).map((name) => [name, 0]));
  return { type, fields: Object.assign(zeros as MavFields<Type>, given) };
}
