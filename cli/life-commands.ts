import type { Command } from 'commander';
import { withCampaignOptions, withConnectOptions } from './connect-options.js';
import type { ConnectOptions } from './control-client.js';
import type { ContinueOptions, Forcing } from './life.js';
import { repeatable } from './options.js';
import type { PassageOptions } from './sorties.js';

const life = (): Promise<typeof import('./life.js')> => import('./life.js');
const sorties = (): Promise<typeof import('./sorties.js')> => import('./sorties.js');

/** A campaign's days at sea, and its end. */
export function addLifeCommands(program: Command): void {
  const onVehicles = (name: string, description: string): Command =>
    withCampaignOptions(program.command(name).description(description));
  const onCampaign = (name: string, description: string): Command =>
    withConnectOptions(program.command(name).description(description)).argument(
      '[campaign]',
      'its name, if there are several',
    );

  onVehicles('check', 'check vehicles before their launch, and exit with 1 if any check fails')
    .argument('[vehicles...]', 'default: all of them')
    .option('--json', 'print JSON instead of a table')
    .action(async (vehicles: string[], options: ConnectOptions & { json?: boolean }) =>
      (await sorties()).check(vehicles, options),
    );

  for (const [name, description] of [
    ['launch', 'say that a vehicle is in the water, which checks it and starts its budget'],
    ['recover', 'say that a vehicle is out of the water, which ends its sortie'],
  ] as const)
    onVehicles(name, description)
      .argument('<vehicle>')
      .option('--time <iso>', "when it was, for the sortie's bounds in queries (default: now)")
      .option('--reason <text>', 'for the journal')
      .action(async (vehicle: string, options: PassageOptions) =>
        (await sorties()).declare(name, vehicle, options),
      );

  onVehicles('sorties', 'list the sorties, by whose numbers export and report can go')
    .option('--json', 'print JSON instead of a table')
    .action(async (options: ConnectOptions & { json?: boolean }) => (await sorties()).listSorties(options));

  onVehicles('take', "take a vehicle over from the campaign that holds it, with any abort's latch")
    .argument('<vehicle>')
    .option('--force', 'even if it is under way there')
    .action(async (vehicle: string, options: Forcing) => (await life()).take(vehicle, options));

  onCampaign('finish', 'end a campaign, which lets go of its vehicles and stays readable')
    .option('--force', 'even if a vehicle is under way')
    .action(async (campaign: string | undefined, options: Forcing) =>
      (await life()).finish({ ...options, campaign }),
    );

  onCampaign('reopen', 'go on with a finished campaign as it was').action(
    async (campaign: string | undefined, options: ConnectOptions) =>
      (await life()).reopen({ ...options, campaign }),
  );

  onCampaign('continue', 'begin another day, with fresh budgets, and the readings and fits so far')
    .option('--forecast <[field=]file>', "a field's new prior; repeat for several", repeatable)
    .action(async (campaign: string | undefined, options: ContinueOptions) =>
      (await life()).continueCampaign({ ...options, campaign }),
    );

  withConnectOptions(
    program.command('delete').description('delete a finished campaign and all its data, for good'),
  )
    .argument('<campaign>', 'its name')
    .option('--confirm <name>', 'its name again (default: ask for it)')
    .action(async (campaign: string, options: ConnectOptions & { confirm?: string }) =>
      (await life()).deleteCampaign({ ...options, campaign }),
    );
}
