import type { Campaign } from '#lib/campaign/campaign';
import { Conflict } from '#lib/core/refusals';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '#lib/fleet/fleet';
import { runningCommand } from './under-way.js';

export class VehicleHeld extends Conflict {}

/**
 * Refuses settings that would lose hold of a vehicle that is aborted or under way. Its latch, its commands and its
 * budget go by its name, so it may not leave the campaign, nor may its link pass to another name.
 */
export function checkDepartures({ members }: Fleet, { vehicles }: Pick<Campaign, 'vehicles'>): void {
  for (const [name, member] of members) {
    const addresses = member.vehicle.links.flatMap(({ address }) => address ?? []);
    const heir = vehicles.find(
      (other) => other.name !== name && other.links.some(({ address }) => addresses.includes(address ?? '')),
    );
    const hold = whyHeld(member);
    if (!hold || (!heir && vehicles.some((other) => other.name === name))) continue;
    const change = heir ? `its link cannot pass to ${heir.name}` : 'it cannot be removed or renamed';
    throw new VehicleHeld(`${name} is ${hold.state}, so ${change}. ${hold.cure}`);
  }
}

function whyHeld(member: FleetMember): { state: string; cure: string } | undefined {
  const { aborted, lastContact, isHeld } = member.state;
  if (!isHeld) return undefined;
  if (aborted) return { state: 'aborted', cure: 'Release the abort first.' };
  if (leavesSteeringToAgent(member) && lastContact !== undefined)
    return { state: 'steered by its agent', cure: 'Stop it first.' };
  const running = runningCommand(member, 'sent');
  const cure = 'Stop it first. If it cannot answer, abort it and release the abort.';
  return running && { state: `under way on command ${running.id}`, cure };
}
