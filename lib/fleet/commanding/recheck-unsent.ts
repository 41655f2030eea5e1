import type { Campaign } from '#lib/campaign/campaign';
import type { Fleet } from '../fleet.js';
import { budgetUsed } from '../steering/outset.js';
import { checkCommand, standingOf } from './check-command.js';
import { type CommandRecord, isBefore, isHalt } from './commands.js';

/** The commands that wait to be sent, each with why other settings make it unsafe, if they do. */
export function recheckUnsent(
  fleet: Fleet,
  campaign: Campaign,
  now: number,
): { command: CommandRecord; fault: string | undefined }[] {
  return [...fleet.members].flatMap(([name, member]) => {
    const vehicle = campaign.vehicles.find((each) => each.name === name);
    const faultOf = (command: CommandRecord): string | undefined => {
      if (!vehicle) return `${name} has left the campaign.`;
      if (isHalt(command)) return undefined;
      // Traffic is looked at when it is sent.
      const standing = { ...standingOf(fleet, member, now), traffic: [] };
      const fault = checkCommand(
        campaign,
        { ...standing, travelled: budgetUsed({ ...member, vehicle }) },
        command,
      );
      // One that fails anyway, as from the middle of a dive, is judged from where the vehicle is when it goes out.
      return fault === undefined || fault === checkCommand(fleet.campaign, standing, command)
        ? undefined
        : fault;
    };
    return member.state.open
      .filter(({ stage }) => isBefore(stage, 'sent'))
      .map((command) => ({ command, fault: faultOf(command) }));
  });
}
