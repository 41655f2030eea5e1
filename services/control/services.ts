import { Past } from './operations/replay/past.js';
import type { ControlOptions } from './options.js';
import { Journal, type JournalOptions } from './store/journal/journal.js';
import { Troubles } from './store/troubles.js';
import { Tokens } from './web/access/tokens.js';
import type { Services } from './web/http/api.js';

/** Seconds for which a replica that has frozen can keep the others from a campaign. */
const IDLE_LIMIT = 8;

/** What the routes work with, in control itself or in one of its office's threads. */
export function makeServices(
  parts: Pick<Services, 'database' | 'model' | 'bus' | 'log' | 'chartroom' | 'office'> &
    Partial<Pick<Services, 'tiles'>>,
  { env, databaseUrl, isAlone, simulateNew, simulator }: Omit<ControlOptions, 'rpc' | 'tokens'>,
  onCommit?: JournalOptions['onCommit'],
): Services {
  const { database, bus, chartroom } = parts;
  const troubles = new Troubles();
  const journal = new Journal(database, bus, {
    onCommit,
    onFailure: (error) => troubles.noteFailure(error),
    open: chartroom.open,
    idleLimit: isAlone ? undefined : IDLE_LIMIT,
  });
  return {
    ...{ tiles: undefined, ...parts, env, databaseUrl, simulateNew, journal, troubles },
    tokens: new Tokens(database),
    canRehearse: simulator !== undefined,
    paceOf: ({ simulated, settings }) => (simulated ? (simulator?.speed ?? settings.simulation.speed) : 1),
    past: new Past(database, chartroom.open),
  };
}
