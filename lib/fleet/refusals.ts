import type { CommandRecord } from './commands.js';
import type { Fleet, FleetMember } from './fleet.js';
import { InputError } from '#lib/input-error';
import { suggestion } from '#lib/schema/strict-object';

export class NotFound extends InputError {}

/** The request is well formed, but not possible as things stand. */
export class Conflict extends InputError {}

/** It is possible, but not for whoever is asking. */
export class Forbidden extends InputError {}

export function findMember({ members }: Fleet, vehicle: string): FleetMember {
  const member = members.get(vehicle);
  if (!member)
    throw new NotFound(`There is no vehicle "${vehicle}". ${suggestion(vehicle, [...members.keys()])}`);
  return member;
}

export function findCommand({ members }: Fleet, id: string): CommandRecord {
  for (const { state } of members.values()) {
    const command = state.command(id);
    if (command) return command;
  }
  throw new NotFound(`There is no command "${id}" in this campaign.`);
}
