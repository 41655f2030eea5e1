// The words that the journal, REST and the feed share.
export const CONTROL_MODES = ['manual', 'approve', 'auto'] as const;
export type ControlMode = (typeof CONTROL_MODES)[number];

export const OPEN_STAGES = ['proposed', 'approved', 'queued', 'sent', 'acknowledged', 'executing'] as const;
export const STAGES = [
  ...OPEN_STAGES,
  'done',
  'rejected',
  'failed',
  'expired',
  'superseded',
  'cancelled',
] as const;
export type Stage = (typeof STAGES)[number];

/** What only a value's source can know: that it had no good fix, that its sensor doubted it, or that a file flags it. */
export const SOURCE_TESTS = ['fix', 'sensor', 'source'] as const;

export const SEVERITIES = {
  overdue: 'critical',
  outside: 'critical',
  drift: 'critical',
  'unsafe-plan': 'critical',
  error: 'critical',
  traffic: 'critical',
  plugin: 'critical',
  storage: 'critical',
  ais: 'critical',
  satellite: 'warning',
  battery: 'warning',
  budget: 'warning',
  command: 'warning',
  sensor: 'warning',
  calibration: 'warning',
  goal: 'warning',
  clock: 'warning',
  position: 'warning',
  held: 'warning',
  'water-level': 'warning',
} as const;

export type AlarmKind = keyof typeof SEVERITIES;
