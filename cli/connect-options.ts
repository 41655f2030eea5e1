import type { Command } from 'commander';

/** The flags of a command that talks to a running Halocline. */
export function withConnectOptions(command: Command): Command {
  return command
    .option('--data <dir>', 'the data folder of `up` (default: the one under ./halocline-data)')
    .option('--url <link>', 'instead, a sign-in link, or an address with HALOCLINE_ADMIN_TOKEN set');
}

export function withCampaignOptions(command: Command): Command {
  return withConnectOptions(command).option('--campaign <name>', 'if there are several');
}
