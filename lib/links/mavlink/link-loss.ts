import { type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import { Interval } from '../interval.js';
import type { MavlinkSettings } from './settings.js';

const ESSENTIAL = ['FS_GCS_ENABLE', 'FS_ACTION', 'FS_TIMEOUT', 'FS_THR_ENABLE'];
/** Each version of the firmware has only some of these. */
const OTHERS = ['FS_GCS_TIMEOUT', 'SYSID_MYGCS', 'MAV_GCS_SYSID'];
/** Seconds, where there is no FS_GCS_TIMEOUT. */
const OLD_TIMEOUT = 2;
/** Parameters that have not come are asked for again, so many times in each round. */
const TRIES = 5;
const GOES_HOME = 'goes straight home (RTL), through any keep-out on the way';
const DRIFTS = 'stops its motors and drifts (HOLD)';
/** By FS_ACTION. */
const ACTIONS: Partial<Record<number, string>> = {
  1: GOES_HOME,
  2: DRIFTS,
  3: `goes home the way that it came (SMART_RTL), or else ${GOES_HOME}`,
  4: `goes home the way that it came (SMART_RTL), or else ${DRIFTS}`,
  5: 'disarms, and drifts',
  6: 'keeps its place (LOITER)',
};

/** Reads the ground-station failsafe's settings, to say what a boat will do without us. It changes none. */
export class LinkLoss {
  private readonly values = new Map<string, number>();
  private readonly rounds = new Interval(120);
  private readonly tries = new Interval(2);
  private readonly wanted = new Set<string>();
  private triesLeft = 0;

  constructor(
    private readonly settings: MavlinkSettings,
    private readonly send: (message: MavMessage) => void,
  ) {}

  get summary(): string {
    const { values, settings } = this;
    const [enabled, action, delay = 0, radio] = ESSENTIAL.map((name) => values.get(name));
    if (enabled === undefined || (enabled !== 0 && action === undefined))
      return 'What it does if the link drops is not known: its failsafe’s settings have not come.';
    const isMission = settings.guidance === 'plans';
    const goesOn = `If the link drops, it goes on to ${isMission ? 'the end of its mission' : 'its present waypoint'} and loiters there`;
    if (enabled === 0) return `${goesOn}: its ground-station failsafe is off.`;
    if (action === 0) return `${goesOn}: its FS_ACTION is to do nothing.`;
    if (enabled === 2 && isMission && radio !== 1) return `${goesOn}: its failsafe lets a mission run.`;
    const does = ACTIONS[action ?? NaN] ?? `takes its FS_ACTION, ${action ?? ''}`;
    const station = values.get('MAV_GCS_SYSID') ?? values.get('SYSID_MYGCS') ?? settings.groundStationId;
    if (station !== settings.groundStationId)
      return `${goesOn}: its failsafe listens for system ${station}, and we are ${settings.groundStationId}. If that falls silent, it ${does}.`;
    const seconds = Number(((values.get('FS_GCS_TIMEOUT') ?? OLD_TIMEOUT) + delay).toFixed(1));
    const cure = isMission
      ? ' For a mission to go on, set FS_GCS_ENABLE to 2, and FS_THR_ENABLE to 0 or 2.'
      : '';
    return `If the link drops for ${seconds} s, it ${does}, and waits for an operator.${cure}`;
  }

  hear({ type, fields }: MavMessage): void {
    if (type !== 'PARAM_VALUE' || ![...ESSENTIAL, ...OTHERS].includes(fields.param_id)) return;
    this.values.set(fields.param_id, fields.param_value);
    this.wanted.delete(fields.param_id);
  }

  tick(now: number): void {
    if (this.rounds.isDue(now)) {
      for (const name of [...ESSENTIAL, ...OTHERS]) this.wanted.add(name);
      this.triesLeft = TRIES;
    }
    if (this.triesLeft === 0 || !this.tries.isDue(now)) return;
    this.triesLeft--;
    for (const name of this.wanted)
      this.send(mavMessage('PARAM_REQUEST_READ', { param_id: name, param_index: -1 }));
  }
}
