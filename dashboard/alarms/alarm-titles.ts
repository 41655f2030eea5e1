import type { AlarmView } from '#lib/api/room-views';

export const ALARM_TITLES: Record<AlarmView['kind'], string> = {
  overdue: 'Overdue',
  outside: 'Out of safe water',
  drift: 'Drifting into danger',
  'unsafe-plan': 'Unsafe plan',
  held: 'Held by another campaign',
  error: 'Vehicle error',
  traffic: 'Closing traffic',
  plugin: 'Plug-in failure',
  storage: 'Disk filling',
  ais: 'No AIS',
  satellite: 'Satellite message refused',
  battery: 'Low battery',
  budget: 'Low budget',
  command: 'Failed command',
  sensor: 'Failing sensor',
  calibration: 'Model out of calibration',
  goal: 'Goal reached',
  position: 'False positions',
  clock: 'Wrong clock',
  'water-level': 'No water level',
};
