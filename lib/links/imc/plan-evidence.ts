import { isHalt } from '#lib/fleet/commanding/commands';
import { isWayUp } from '#lib/fleet/commanding/course';
import type { Judge, Verdict } from '#lib/fleet/reporter';
import type { Command } from '#proto/events';
import { HOLD, requestId } from './command-message.js';
import { PLAN_OP, PLAN_OUTCOME, PLAN_REPLY, PLAN_STATE } from '#lib/protocols/imc/constants';
import type { Fields } from '#lib/protocols/imc/message';

/** What a PlanControl reply says about a command. */
export function judgeReply(reply: Fields<'PlanControl'>): Judge {
  return (command) => {
    if (reply.type === PLAN_REPLY.request || reply.request_id !== requestId(command)) return undefined;
    const reason = `The vehicle answered "${reply.info}".`;
    // STOP fails only when no plan is running, which is what was asked for.
    if (command.type === 'stop') return reply.op === PLAN_OP.stop ? { stage: 'done', reason } : undefined;
    if (reply.op !== PLAN_OP.start || reply.plan_id !== command.id) return undefined;
    return { stage: reply.type === PLAN_REPLY.failure ? 'failed' : 'acknowledged', reason };
  };
}

/** What a PlanControlState says about a command. */
export function judgePlanState(
  plan: Pick<Fields<'PlanControlState'>, 'state' | 'plan_id' | 'man_id' | 'last_outcome'>,
  isAtSurface: boolean,
): Judge {
  return (command) => {
    // The previous plan's id and outcome linger while the next one initialises.
    if (plan.state === PLAN_STATE.initializing) return undefined;
    const isRunning = plan.state === PLAN_STATE.executing;
    if (isHalt(command)) return judgeHalt(isRunning);
    if (plan.plan_id !== command.id) return 'absent';
    if (isRunning) return judgeManeuver(command, plan.man_id, isAtSurface);
    return plan.last_outcome === PLAN_OUTCOME.success
      ? { stage: 'done', reason: 'The vehicle reports the plan completed.' }
      : { stage: 'failed', reason: 'The vehicle reports that the plan ended early.' };
  };
}

export function judgeHalt(isRunning: boolean): Verdict {
  return isRunning ? 'absent' : { stage: 'done', reason: 'The vehicle reports that no plan is running.' };
}

export function judgeManeuver(command: Command, maneuver: string, isAtSurface: boolean): Verdict {
  // Station keeping checks only the range, so it can begin at depth.
  if (maneuver === HOLD && isAtSurface) return { stage: 'done', reason: 'The vehicle is holding station.' };
  if ((isWayUp(maneuver) || maneuver === HOLD) && command.stayDown)
    return { stage: 'done', reason: 'The vehicle is at the last waypoint.' };
  if (maneuver === 'surface' && isAtSurface)
    return { stage: 'done', reason: 'The vehicle is at the surface.' };
  return { stage: 'executing', reason: 'The vehicle reports the plan running.' };
}
