/** The id and the fields, in wire order, of each IMC message that we use. They are the same in 5.4 and 5.5. */
// prettier-ignore
export const LAYOUTS = {
  EntityList: { id: 5, fields: { op: 'u8', list: 'text' } },
  Heartbeat: { id: 150, fields: {} },
  Announce: { id: 151, fields: {
    sys_name: 'text', sys_type: 'u8', owner: 'u16', lat: 'f64', lon: 'f64', height: 'f32', services: 'text',
  } },
  IridiumMsgTx: { id: 171, fields: { req_id: 'u16', ttl: 'u16', destination: 'text', data: 'bytes' } },
  GpsFix: { id: 253, fields: {
    validity: 'u16', type: 'u8', utc_year: 'u16', utc_month: 'u8', utc_day: 'u8', utc_time: 'f32', lat: 'f64',
    lon: 'f64', height: 'f32', satellites: 'u8', cog: 'f32', sog: 'f32', hdop: 'f32', vdop: 'f32',
    hacc: 'f32', vacc: 'f32',
  } },
  Temperature: { id: 263, fields: { value: 'f32' } },
  Salinity: { id: 270, fields: { value: 'f32' } },
  FuelLevel: { id: 279, fields: { value: 'f32', confidence: 'f32', opmodes: 'text' } },
  Turbidity: { id: 288, fields: { value: 'f32' } },
  Chlorophyll: { id: 289, fields: { value: 'f32' } },
  EstimatedState: { id: 350, fields: {
    lat: 'f64', lon: 'f64', height: 'f32', x: 'f32', y: 'f32', z: 'f32', phi: 'f32', theta: 'f32', psi: 'f32',
    u: 'f32', v: 'f32', w: 'f32', vx: 'f32', vy: 'f32', vz: 'f32', p: 'f32', q: 'f32', r: 'f32', depth: 'f32',
    alt: 'f32',
  } },
  DesiredZ: { id: 401, fields: { value: 'f32', z_units: 'u8' } },
  DesiredSpeed: { id: 402, fields: { value: 'f64', speed_units: 'u8' } },
  Goto: { id: 450, fields: {
    timeout: 'u16', lat: 'f64', lon: 'f64', z: 'f32', z_units: 'u8', speed: 'f32', speed_units: 'u8',
    roll: 'f64', pitch: 'f64', yaw: 'f64', custom: 'text',
  } },
  PopUp: { id: 451, fields: {
    timeout: 'u16', lat: 'f64', lon: 'f64', z: 'f32', z_units: 'u8', speed: 'f32', speed_units: 'u8',
    duration: 'u16', radius: 'f32', flags: 'u8', custom: 'text',
  } },
  YoYo: { id: 459, fields: {
    timeout: 'u16', lat: 'f64', lon: 'f64', z: 'f32', z_units: 'u8', amplitude: 'f32', pitch: 'f32',
    speed: 'f32', speed_units: 'u8', custom: 'text',
  } },
  StationKeeping: { id: 461, fields: {
    lat: 'f64', lon: 'f64', z: 'f32', z_units: 'u8', radius: 'f32', duration: 'u16', speed: 'f32',
    speed_units: 'u8', custom: 'text',
  } },
  FollowReference: { id: 478, fields: {
    control_src: 'u16', control_ent: 'u8', timeout: 'f32', loiter_radius: 'f32', altitude_interval: 'f32',
  } },
  Reference: { id: 479, fields: {
    flags: 'u8', speed: 'message', z: 'message', lat: 'f64', lon: 'f64', radius: 'f32',
  } },
  FollowRefState: { id: 480, fields: {
    control_src: 'u16', control_ent: 'u8', reference: 'message', state: 'u8', proximity: 'u8',
  } },
  VehicleState: { id: 500, fields: {
    op_mode: 'u8', error_count: 'u8', error_ents: 'text', maneuver_type: 'u16', maneuver_stime: 'f64',
    maneuver_eta: 'u16', control_loops: 'u32', flags: 'u8', last_error: 'text', last_error_time: 'f64',
  } },
  VehicleMedium: { id: 508, fields: { medium: 'u8' } },
  StateReport: { id: 514, fields: {
    stime: 'u32', latitude: 'f32', longitude: 'f32', altitude: 'u16', depth: 'u16', heading: 'u16',
    speed: 'i16', fuel: 'i8', exec_state: 'i8', plan_checksum: 'u16',
  } },
  Abort: { id: 550, fields: {} },
  PlanSpecification: { id: 551, fields: {
    plan_id: 'text', description: 'text', vnamespace: 'text', variables: 'list', start_man_id: 'text',
    maneuvers: 'list', transitions: 'list', start_actions: 'list', end_actions: 'list',
  } },
  PlanManeuver: { id: 552, fields: {
    maneuver_id: 'text', data: 'message', start_actions: 'list', end_actions: 'list',
  } },
  PlanTransition: { id: 553, fields: {
    source_man: 'text', dest_man: 'text', conditions: 'text', actions: 'list',
  } },
  PlanControl: { id: 559, fields: {
    type: 'u8', op: 'u8', request_id: 'u16', plan_id: 'text', flags: 'u16', arg: 'message', info: 'text',
  } },
  PlanControlState: { id: 560, fields: {
    state: 'u8', plan_id: 'text', plan_eta: 'i32', plan_progress: 'f32', man_id: 'text', man_type: 'u16',
    man_eta: 'i32', last_outcome: 'u8',
  } },
  PlanStatistics: { id: 564, fields: {
    plan_id: 'text', type: 'u8', properties: 'u8', durations: 'text', distances: 'text', actions: 'text',
    fuel: 'text',
  } },
  SoiWaypoint: { id: 850, fields: { lat: 'f32', lon: 'f32', eta: 'u32', duration: 'u16' } },
  SoiPlan: { id: 851, fields: { plan_id: 'u16', waypoints: 'list' } },
  SoiCommand: { id: 852, fields: { type: 'u8', command: 'u8', settings: 'text', plan: 'message', info: 'text' } },
  MessagePart: { id: 877, fields: { uid: 'u8', frag_number: 'u8', num_frags: 'u8', data: 'bytes' } },
} as const;
