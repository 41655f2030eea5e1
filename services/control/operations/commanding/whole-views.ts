import type { CommandView } from '#lib/api/views';
import type { CommandRecord } from '#lib/fleet/commanding/commands';
import type { Database } from '#services/control/store/database/database';
import { findEvents } from '#services/control/store/journal/event-store';
import { toCommandView } from './command-view.js';

/** With what older commands' decisions have lost in memory read back from the journal. */
export async function wholeViews(
  database: Database,
  campaign: string,
  commands: readonly CommandRecord[],
): Promise<CommandView[]> {
  const positions = commands.filter(({ isAbridged }) => isAbridged).map(({ seq }) => seq);
  const events = positions.length > 0 ? await findEvents(database, campaign, { seq: { in: positions } }) : [];
  const bodies = new Map(events.map(({ seq, body }) => [seq, body]));
  return commands.map((command) => {
    const body = bodies.get(command.seq);
    return toCommandView(
      body?.$case === 'command' ? { ...command, decision: body.command.decision } : command,
    );
  });
}
