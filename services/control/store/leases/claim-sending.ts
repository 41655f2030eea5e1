import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { sendingsOf } from '#lib/fleet/commanding/commands';
import { InputError } from '#lib/core/input-error';
import type { ClaimSendingRequest } from '#proto/journal';
import type { Journal } from '../journal/journal.js';
import { unfenced } from './lease-store.js';

/**
 * Journals `sent` ahead of the bytes, if the gateway holds its lease, the command is still wanted, and the gateway
 * knows the settings and every earlier sending. So one that takes over never repeats what its predecessor sent.
 */
export function claimSending(
  journal: Journal,
  { event, copies, definitionSeq }: ClaimSendingRequest,
): Promise<boolean> {
  if (event?.body?.$case !== 'stage' || event.body.stage.stage !== 'sent' || event.lease === undefined)
    throw new InputError('A claim is a command\'s stage "sent", with a lease.');
  const id = event.body.stage.command;
  return journal.writePlainly(event.campaign, async (ledger, tx) => {
    const state = ledger.fleet.members.get(event.vehicle)?.state;
    const isOutdated = (definitionSeq ?? Infinity) < ledger.fleet.campaign.definitionSeq;
    const command = state?.isHeld && !state.aborted && !isOutdated ? state.command(id) : undefined;
    const isDue =
      command && ['queued', 'sent'].includes(command.stage) && sendingsOf(command).length === copies;
    if (!isDue || (await unfenced(tx, [event])).length === 0) return false;
    new CommandDesk(ledger).admit(event);
    return true;
  });
}
