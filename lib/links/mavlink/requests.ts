// The commands that we give an autopilot, and its answers.
import { MAV_COMMAND, RESULT } from '#lib/protocols/mavlink/constants';
import { type MavFields, type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';

/** An answer does not say which request it is for, so one refusal may be a stale one, or another console's. */
export const REFUSALS = 2;

const REASONS: Partial<Record<number, string>> = {
  [RESULT.notNow]: 'not now',
  [RESULT.denied]: 'denied',
  [RESULT.unsupported]: 'unsupported',
  [RESULT.failed]: 'failed',
};

export function request(command: number, params: Partial<MavFields<'COMMAND_LONG'>> = {}): MavMessage {
  return mavMessage('COMMAND_LONG', { command, ...params });
}

export function setMode(mode: number): MavMessage {
  return request(MAV_COMMAND.setMode, { param1: 1, param2: mode });
}

/** Over the ground, and leaving the throttle alone. */
export function speedParams(speed: number): { param1: number; param2: number; param3: number } {
  return { param1: 1, param2: speed, param3: -1 };
}

/** The final result of a command, if the message gives one. */
export function resultOf({ type, fields }: MavMessage, command: number): number | undefined {
  const isAnswer =
    type === 'COMMAND_ACK' && fields.command === command && fields.result !== RESULT.inProgress;
  return isAnswer ? fields.result : undefined;
}

export function refusalOf(what: string, result: number): string {
  const reason = REASONS[result];
  return `The boat refused ${what}, with result ${result}${reason ? ` (${reason})` : ''}.`;
}

/** Reads the answers to a command: true once it is accepted, or its refusal once that is beyond doubt. */
export function answersTo(command: number, what: string): (message: MavMessage) => true | string | undefined {
  let refusals = 0;
  return (message) => {
    const result = resultOf(message, command);
    if (result === RESULT.accepted) return true;
    return result !== undefined && ++refusals >= REFUSALS ? refusalOf(what, result) : undefined;
  };
}
