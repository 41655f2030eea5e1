import type { Command } from 'commander';
import { repeatable } from './options.js';

/** The only way by which a plug-in's file is named. They are loaded before the command runs. */
export function withPlugins(command: Command): Command {
  return command
    .option(
      '--plugin <file>',
      'adds strategies, criteria or kernels from a .mjs, .ts or .py file; repeat for several (see docs/plugins.md)',
      repeatable,
    )
    .hook('preAction', async () => {
      const { plugin } = command.opts<{ plugin?: string[] }>();
      if (plugin) await (await import('#runtime/plugins/load-plugins')).loadPlugins(plugin);
    });
}
