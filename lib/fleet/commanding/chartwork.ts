import type { Campaign } from '#lib/campaign/campaign';
import { checkCommand } from './check-command.js';
import { courseFromHere } from './check-delivery.js';
import { spellOrder } from './spell-order.js';
import { verdictOn } from './verdict.js';
import { wayHome } from './way-home.js';

/** The work on a command whose cost grows with its path and with the area. Each takes and gives plain data. */
export const CHARTWORK = { checkCommand, courseFromHere, spellOrder, verdictOn, wayHome };

export type Task = keyof typeof CHARTWORK;
export type TaskInput<Name extends Task> =
  Parameters<(typeof CHARTWORK)[Name]> extends [Campaign, ...infer Rest] ? Rest : never;
export type TaskResult<Name extends Task> = ReturnType<(typeof CHARTWORK)[Name]>;

export function doChartwork<Name extends Task>(
  campaign: Campaign,
  task: Name,
  input: TaskInput<Name>,
): TaskResult<Name> {
  return Reflect.apply(CHARTWORK[task], undefined, [campaign, ...input]) as TaskResult<Name>;
}
