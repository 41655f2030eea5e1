import type { AddressInfo } from 'node:net';
import { JournalServiceDefinition } from '#proto/journal';
import { ModelServiceDefinition } from '#proto/model';
import { readEnvironment } from '#runtime/environment';
import { connectRpc } from '#runtime/rpc/rpc-client';
import { type Endpoint, serveRpc } from '#runtime/rpc/rpc-server';
import type { ServiceContext } from '#runtime/service-context';
import { listenError } from '#runtime/system/ports';
import { type Closable, Teardown } from '#runtime/teardown';
import { Tokens } from './access/tokens.js';
import { startWatchkeeper } from './alarms/watchkeeper.js';
import { openDatabase } from './database/database.js';
import { startLiveFeed } from './feed/live-feed.js';
import type { Services } from './http/api.js';
import { buildApp } from './http/build-app.js';
import { startIngest } from './journal/ingest.js';
import { Journal } from './journal/journal.js';
import { journalRpc } from './journal/journal-rpc.js';
import { Past } from './replay/past.js';
import { openTiles } from './tiles/open-tiles.js';
import { narrate } from '#runtime/narrate';

export interface ControlOptions {
  databaseUrl: string;
  rpc: Endpoint;
  /** Admin tokens by name. */
  tokens: Record<string, string | undefined>;
  simulateNew: boolean;
  /** Set where rehearsals get simulated vehicles. A `speed` overrides each campaign's own. */
  simulator?: { speed?: number };
}

export interface Control extends Closable {
  services: Services;
  /** Opens HTTP to users, and resolves to its port. `setting` is what they would change to choose another. */
  listen(http: Endpoint, setting: string): Promise<number>;
}

export function startControl(context: ServiceContext, options: ControlOptions): Promise<Control> {
  return Teardown.guard(async (teardown) => {
    const { bus, log, serviceToken } = context;
    const { HALOCLINE_TILES, HALOCLINE_TILES_CREDIT } = readEnvironment();
    const tiles = HALOCLINE_TILES
      ? teardown.add(await openTiles(HALOCLINE_TILES, HALOCLINE_TILES_CREDIT))
      : undefined;
    const database = await openDatabase(options.databaseUrl, teardown);
    const tokens = new Tokens(database);
    for (const [name, token] of Object.entries(options.tokens)) if (token) await tokens.set(name, token);
    const journal = new Journal(database, bus);
    const model = connectRpc(ModelServiceDefinition, context.modelAddress, serviceToken, teardown);
    const { simulateNew, simulator } = options;
    const services: Services = {
      ...{ database, journal, tokens, model, bus, log, simulateNew, tiles },
      canRehearse: simulator !== undefined,
      paceOf: ({ simulated, settings }) => (simulated ? (simulator?.speed ?? settings.simulation.speed) : 1),
      past: new Past(database),
    };

    teardown.add(await bus.listen(({ events }) => events.forEach((event) => narrate(log, event))));
    teardown.add(await serveRpc(JournalServiceDefinition, journalRpc(database), options.rpc, serviceToken));
    teardown.add(await startIngest(bus, journal, log));
    const app = await buildApp(services);
    teardown.add({ close: () => app.close() });
    await startLiveFeed(app.server, services, teardown);
    startWatchkeeper(services, teardown);
    return {
      services,
      async listen({ host, port }: Endpoint, setting: string) {
        await app
          .listen({ host, port })
          .catch((error: unknown) => Promise.reject(listenError(error, host, port, setting)));
        return (app.server.address() as AddressInfo).port;
      },
    };
  });
}
