import type { CommandView } from '#lib/api/views';
import type { CommandRecord } from '#lib/fleet/commanding/commands';
import { Event } from '#proto/events';
import type { Database } from '#services/control/store/database/database';
import { toCommandView } from './command-view.js';

/** With what older commands' decisions have lost in memory read back from the journal. */
export async function wholeViews(
  database: Database,
  campaign: string,
  commands: readonly CommandRecord[],
): Promise<CommandView[]> {
  const positions = commands.filter(({ isAbridged }) => isAbridged).map(({ seq }) => seq);
  const rows =
    positions.length > 0
      ? await database.journalEntry.findMany({
          where: { campaign, seq: { in: positions } },
          select: { event: true },
        })
      : [];
  const bodies = new Map(rows.map(({ event }) => Event.decode(event)).map(({ seq, body }) => [seq, body]));
  return commands.map((command) => {
    const body = bodies.get(command.seq);
    return toCommandView(
      body?.$case === 'command' ? { ...command, decision: body.command.decision } : command,
    );
  });
}
