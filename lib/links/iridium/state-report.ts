import { isHalt } from '#lib/fleet/commanding/commands';
import type { Judge } from '#lib/fleet/reporter';
import { FOLLOW, maneuvers } from '#lib/links/imc/command-message';
import { crc16 } from '#lib/protocols/imc/crc16';
import type { Fields } from '#lib/protocols/imc/message';
import { judgeHalt, judgeManeuver } from '#lib/links/imc/plan-evidence';
import type { Command, Course, Fix, Status } from '#proto/events';

type Report = Fields<'StateReport'>;

const UNKNOWN = 0xffff;
/** exec_state, where it is no per cent. The specification's error is never sent by DUNE. */
export const EXEC_STATE = { unknown: -1, booting: -2, calibrating: -3, error: -4 };

export function planChecksum(plan: string, maneuver: string): number {
  return crc16(new TextEncoder().encode(`${plan}|Man:${maneuver}`));
}

/** Unlike the rest of IMC, it is in degrees and decimetres. */
export function fixOf({ stime, latitude, longitude, depth, heading, speed }: Report): Fix {
  return {
    time: stime,
    lat: latitude,
    lon: longitude,
    depth: depth === UNKNOWN ? 0 : depth / 10,
    heading: (heading * 360) / 65_535,
    speed: speed / 100,
  };
}

/** An exec_state of −1 is idle, running with unknown progress, or in error. Only idle has no checksum. */
function isRunning(report: Report): boolean {
  return report.plan_checksum !== 0 || report.exec_state >= 0;
}

/** Out of a plan, DUNE sums the last plan's id, or an empty one, with no maneuver. */
function isOutOf(report: Report, plan: string): boolean {
  return report.plan_checksum === planChecksum(plan, '');
}

/** An error can be told from a running plan only if the vehicle's last plan was one of `plans`, or it has had none. */
export function modeOf(report: Report, plans: readonly string[]): string {
  if (report.exec_state === EXEC_STATE.booting) return 'booting';
  if (report.exec_state === EXEC_STATE.calibrating) return 'calibrating';
  if (report.exec_state === EXEC_STATE.error) return 'error';
  if (!isRunning(report)) return 'idle';
  const isInError =
    report.exec_state === EXEC_STATE.unknown && ['', ...plans].some((plan) => isOutOf(report, plan));
  return isInError ? 'error' : 'executing';
}

/** A vehicle that does not know its fuel sends 0. The report has no words for an error, but shows when one is over. */
export function statusOf(report: Report, mode: string): Status {
  return {
    mode,
    battery: report.fuel > 0 ? report.fuel : undefined,
    error: mode === 'error' ? undefined : '',
  };
}

export function maneuverIn(report: Report, command: Command & { course?: Course }): string | undefined {
  if (isHalt(command) || !isRunning(report)) return undefined;
  const ids = [...maneuvers(command).map(([id]) => id), FOLLOW];
  return ids.find((id) => planChecksum(command.id, id) === report.plan_checksum);
}

/** No reply to a command comes by satellite, so the next report is its only evidence. */
export function judgeStateReport(report: Report, mode: string): Judge {
  return (command) => {
    const maneuver = maneuverIn(report, command);
    const isLoaded = !isHalt(command) && isOutOf(report, command.id);
    if (mode === 'calibrating')
      return isLoaded || maneuver
        ? { stage: 'acknowledged', reason: 'The vehicle is calibrating for it.' }
        : undefined;
    if (isHalt(command)) return judgeHalt(mode === 'executing');
    if (mode === 'error' && isLoaded)
      return { stage: 'failed', reason: 'The vehicle took it up, and is now in error.' };
    return maneuver === undefined ? 'absent' : judgeManeuver(command, maneuver, fixOf(report).depth < 0.5);
  };
}
