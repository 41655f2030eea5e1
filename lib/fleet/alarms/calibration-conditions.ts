import { type Skill, verdictOn } from '#lib/field/skill';
import type { Condition } from './alarm.js';
import type { Watch } from './fleet-conditions.js';
/** The alarm clears at this coverage. */
const RECOVERED = 0.8;

/** Whether a field's model is too sure of itself, by how it predicted its latest readings. */
export function calibrationConditions(field: string, check: Skill, isActive: Watch['isActive']): Condition[] {
  const condition = { kind: 'calibration' as const, subject: field };
  const isOff = isActive(condition) ? check.coverage < RECOVERED : verdictOn(check) === 'overconfident';
  const share = (100 * check.coverage).toFixed(0);
  const message = `The ${field} model is too sure: ${share}% of recent readings are inside its 90% interval. Refit it.`;
  return isOff ? [{ ...condition, message }] : [];
}
