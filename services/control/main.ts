import type { AddressInfo } from 'node:net';
import { JournalServiceDefinition } from '#proto/journal';
import { ModelServiceDefinition } from '#proto/model';
import { connectRpc, routeRpc } from '#runtime/network/rpc/rpc-client';
import { type Endpoint, serveRpc } from '#runtime/network/rpc/rpc-server';
import type { ServiceContext } from '#runtime/service/service-context';
import type { Ready } from '#runtime/network/status-routes';
import { listenError } from '#runtime/system/ports';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { IN_PLACE } from '#runtime/work/chartroom';
import type { ControlOptions } from './options.js';
import { makeServices } from './services.js';
import { startWatchkeeper } from './operations/alarms/watchkeeper.js';
import { watchHolds } from './operations/holding/watch-holds.js';
import { openDatabase } from './store/database/database.js';
import { startLiveFeed } from './web/feed/live-feed.js';
import type { Api, Services } from './web/http/api.js';
import { buildApp } from './web/http/build-app.js';
import { whyControlNotReady } from './web/http/health.js';
import { Intake } from './store/journal/intake.js';
import { journalRpc } from './store/journal/journal-rpc.js';
import { keepSnapshots } from './store/journal/keep-snapshots.js';
import { Office } from './web/office/office.js';
import { openTiles } from './web/tiles/open-tiles.js';
import { reportCommit } from './store/journal/report-commit.js';
import { forgetReplicas } from './store/leases/lease-store.js';

/** Milliseconds between looks at the tokens that other replicas have made or revoked. */
const REMEMBER_EVERY = 5000;

export interface Control extends Closable, Ready {
  services: Services;
  /** REST and the control room. It answers `inject` without listening. */
  app: Api;
  /** Opens HTTP to users, and resolves to its port. `setting` is what they would change to choose another. */
  listen(http: Endpoint, setting: string): Promise<number>;
}

export function startControl(context: ServiceContext, options: ControlOptions): Promise<Control> {
  return Teardown.guard(async (teardown) => {
    const { bus, log, serviceToken } = context;
    const { HALOCLINE_TILES, HALOCLINE_TILES_CREDIT } = options.env;
    const tiles = HALOCLINE_TILES
      ? teardown.add(await openTiles(HALOCLINE_TILES, HALOCLINE_TILES_CREDIT))
      : undefined;
    const database = await openDatabase(options.databaseUrl, teardown, (message) => log.info(message));
    const { chartroom, modelAddress, modelAddressOf } = context;
    const model = modelAddressOf
      ? routeRpc(ModelServiceDefinition, modelAddressOf, serviceToken, teardown)
      : connectRpc(ModelServiceDefinition, modelAddress, serviceToken, teardown);
    const office = chartroom && (await Office.open(context, options, teardown));
    const parts = { database, model, bus, log, tiles, office, chartroom: chartroom ?? IN_PLACE };
    const services = makeServices(parts, options, (events) => reportCommit(log, events));
    const { tokens, journal, troubles } = services;
    for (const [name, token] of Object.entries(options.tokens)) if (token) await tokens.set(name, token);
    if (options.isAlone) await forgetReplicas(database);
    await tokens.remember();
    teardown.every(REMEMBER_EVERY, () => void tokens.remember().catch(() => undefined));
    teardown.add(
      await bus.listen((announcement) => {
        journal.announced.hear(announcement);
        if (announcement.storage) troubles.hear(announcement.storage);
      }),
    );

    const intake = new Intake(services);
    const enterStored = watchHolds(services, teardown);
    teardown.add(
      await serveRpc(
        JournalServiceDefinition,
        journalRpc(services, intake, enterStored),
        options.rpc,
        serviceToken,
      ),
    );
    teardown.add(await bus.consume((events) => intake.take(events)));
    const app = await buildApp(services);
    teardown.add({ close: () => app.close() });
    await startLiveFeed(app.server, services, teardown);
    startWatchkeeper(services, teardown);
    keepSnapshots(services, teardown);
    return {
      services,
      app,
      whyNotReady: () => whyControlNotReady(services),
      async listen({ host, port }: Endpoint, setting: string) {
        await app
          .listen({ host, port })
          .catch((error: unknown) => Promise.reject(listenError(error, host, port, setting)));
        return (app.server.address() as AddressInfo).port;
      },
    };
  });
}
