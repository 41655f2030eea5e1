import type { AlarmView } from '#lib/api/room-views';

/** An alarm is over once its cause has gone and someone has seen it. */
export function isOpen({ clearedAt, acknowledged }: AlarmView): boolean {
  return !clearedAt || !acknowledged;
}

/** Unacknowledged before acknowledged, standing before cleared, critical before the rest, and then the newest. */
export function byUrgency(a: AlarmView, b: AlarmView): number {
  const rank = ({ acknowledged, clearedAt, severity }: AlarmView): number =>
    4 * Number(acknowledged !== null) + 2 * Number(clearedAt !== null) + Number(severity !== 'critical');
  return rank(a) - rank(b) || b.raisedAt.localeCompare(a.raisedAt);
}

export const ALARM_TITLES: Record<AlarmView['kind'], string> = {
  overdue: 'Overdue',
  outside: 'Out of safe water',
  'unsafe-plan': 'Unsafe plan',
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
  position: 'False positions',
  clock: 'Wrong clock',
  'water-level': 'No water level',
};
