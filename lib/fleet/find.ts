import type { CommandRecord } from './commanding/commands.js';
import type { Fleet, FleetMember } from './fleet.js';
import { NotFound } from '#lib/core/refusals';
import { suggestion } from '#lib/core/schema/strict-object';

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
