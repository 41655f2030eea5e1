import { Argument, type Command, Option } from 'commander';
import { ROLES, type Role } from '#lib/api/roles';
import { withConnectOptions } from './connect-options.js';
import type { ConnectOptions } from './control-client.js';

export function addUserCommands(program: Command): void {
  const user = program.command('user').description('manage who may sign in to a running Halocline');
  const load = (): Promise<typeof import('./user.js')> => import('./user.js');
  const command = (name: string, description: string): Command =>
    withConnectOptions(user.command(name).description(description));

  command('list', 'list users and their roles').action(async (options: ConnectOptions) =>
    (await load()).listUsers(options),
  );
  command('add <name>', 'add a user; the password is asked for, or read from a pipe')
    .addOption(new Option('--role <role>', 'what they may do').choices(ROLES).default('operator'))
    .action(async (name: string, options: ConnectOptions & { role: Role }) =>
      (await load()).addUser(name, options),
    );
  command('role <name>', "change a user's role")
    .addArgument(new Argument('<role>').choices(ROLES))
    .action(async (name: string, role: Role, options: ConnectOptions) =>
      (await load()).setRole(name, role, options),
    );
  command('password <name>', "set a user's password, and end their sessions").action(
    async (name: string, options: ConnectOptions) => (await load()).setPassword(name, options),
  );
  command('remove <name>', 'remove a user, and end their sessions').action(
    async (name: string, options: ConnectOptions) => (await load()).removeUser(name, options),
  );
}
