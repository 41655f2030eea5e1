import { isHalt } from '#lib/fleet/commanding/commands';
import type { Judge } from '#lib/fleet/reporter';
import { maneuvers } from '#lib/links/imc/command-message';
import { crc16 } from '#lib/protocols/imc/crc16';
import type { Fields } from '#lib/protocols/imc/message';
import { judgeHalt, judgeManeuver } from '#lib/links/imc/plan-evidence';
import type { Command, Fix, Status } from '#proto/events';

type Report = Fields<'StateReport'>;

const UNKNOWN = 0xffff;
const MODES = new Map([
  [-2, 'booting'],
  [-3, 'calibrating'],
  [-4, 'error'],
]);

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

/** An exec_state of −1 is idle, or running with unknown progress. The checksum tells which. */
function isRunning(report: Report): boolean {
  return report.plan_checksum !== 0 || report.exec_state >= 0;
}

/** A vehicle that does not know its fuel sends 0. */
export function statusOf(report: Report): Status {
  const mode = MODES.get(report.exec_state) ?? (isRunning(report) ? 'executing' : 'idle');
  return { mode, battery: report.fuel > 0 ? report.fuel : undefined };
}

export function maneuverIn(report: Report, command: Command): string | undefined {
  if (isHalt(command) || !isRunning(report)) return undefined;
  return maneuvers(command).find(([id]) => planChecksum(command.id, id) === report.plan_checksum)?.[0];
}

/** No reply to a command comes by satellite, so the next report is its only evidence. */
export function judgeStateReport(report: Report): Judge {
  return (command) => {
    if (statusOf(report).mode === 'calibrating') return undefined;
    if (isHalt(command)) return judgeHalt(isRunning(report));
    const maneuver = maneuverIn(report, command);
    return maneuver === undefined ? 'absent' : judgeManeuver(command, maneuver, fixOf(report).depth < 0.5);
  };
}
