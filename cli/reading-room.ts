import { join } from 'node:path';
import { Spool } from '#runtime/journal/spool';
import { readEnvironment } from '#runtime/service/environment';
import { createLog } from '#runtime/service/log';
import type { Teardown } from '#runtime/service/teardown';
import { startReadingRoom } from '#services/control/reading-room';
import type { ConnectOptions } from './control-client.js';
import { databaseAt, existingPlace, hasSpooled } from './data-folder.js';

/** Serves a stopped installation's data to this command alone, until `teardown` closes. Resolves to a sign-in link. */
export async function openStopped({ data, campaign }: ConnectOptions, teardown: Teardown): Promise<string> {
  const place = await existingPlace(data, campaign);
  const log = createLog('control', { level: 'warn', format: 'text' });
  const room = await startReadingRoom(await databaseAt(place, teardown), readEnvironment(), log, teardown);
  // What a gateway had heard when it was killed belongs in the result. It stays in the spool, and is stored only once.
  if ('folder' in place && (await hasSpooled(place))) {
    const spool = await Spool.open(join(place.folder, 'spool'), log);
    for (const name of [...spool.batches.keys()]) await room.take(await spool.read(name).catch(() => []));
  }
  return room.link;
}
