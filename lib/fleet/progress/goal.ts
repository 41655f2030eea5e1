// Whether a campaign has reached its goal, by the journal alone.
import type { Campaign } from '#lib/campaign/campaign';
import { targetsOf } from '#lib/campaign/goal';
import { fingerprint } from '#lib/core/bytes/fingerprint';
import { describeTarget } from '#lib/field/goal-watch';
import type { Progress } from '#proto/events';
import type { Condition } from '../alarms/alarm.js';
import type { Fleet } from '../fleet.js';

/** Of the settings that a field's progress is measured by. What was measured by others says nothing of these. */
export function basisOf({ settings }: Campaign, field: string): string {
  const { fields, regions, area } = settings;
  return fingerprint(JSON.stringify([targetsOf(settings).get(field), fields[field], regions, area]));
}

/** The latest that was measured by the present settings. */
export function progressOf({ campaign, record }: Fleet, field: string): Progress | undefined {
  const latest = record.progress.get(field);
  return latest?.basis === basisOf(campaign, field) ? latest : undefined;
}

function isGoalReached(fleet: Fleet): boolean {
  const { settings } = fleet.campaign;
  if (!settings.goal) return false;
  return [...targetsOf(settings).keys()].every(
    (field) => fleet.record.progress.get(field)?.goal?.reached && progressOf(fleet, field),
  );
}

export function isCalledHome(fleet: Fleet): boolean {
  return fleet.campaign.settings.goal?.action === 'home' && isGoalReached(fleet);
}

export function goalConditions(fleet: Fleet): Condition[] {
  if (!isGoalReached(fleet)) return [];
  const targets = [...targetsOf(fleet.campaign.settings)];
  const goal = targets.map(([field, target]) => `${describeTarget(target)} for ${field}`).join(', ');
  const next = isCalledHome(fleet)
    ? 'The planner is sending the vehicles home.'
    : 'The vehicles carry on until you call them home.';
  return [
    { kind: 'goal', subject: targets[0][0], message: `The map has reached its goal of ${goal}. ${next}` },
  ];
}
