import { randomUUID } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import type { Event } from '#proto/events';
import { ModelServiceDefinition } from '#proto/model';
import { LocalBus } from '#runtime/journal/bus/local-bus';
import { routeRpc } from '#runtime/network/rpc/rpc-client';
import type { Environment } from '#runtime/service/environment';
import type { Log } from '#runtime/service/log';
import type { Teardown } from '#runtime/service/teardown';
import { Unavailable } from '#runtime/service/unavailable';
import { LOOPBACK } from '#runtime/system/ports';
import { newSecret } from '#runtime/system/secrets';
import { IN_PLACE } from '#runtime/work/chartroom';
import { makeServices } from './services.js';
import { openDatabase } from './store/database/database.js';
import { Intake } from './store/journal/intake.js';
import { buildApp } from './web/http/build-app.js';

interface ReadingRoom {
  /** Its address on loopback, with a token that is stored nowhere. */
  link: string;
  take: (events: readonly Event[]) => Promise<void>;
}

/** Control's routes over a database, and nothing else: no link, planner, model, alarm or webhook. */
export async function startReadingRoom(
  databaseUrl: string,
  given: Environment,
  log: Log,
  teardown: Teardown,
): Promise<ReadingRoom> {
  const env = { ...given, HALOCLINE_TLS_CERT: undefined, HALOCLINE_TLS_KEY: undefined };
  const noModel = (): Promise<string> => Promise.reject(new Unavailable('Halocline is not running.'));
  const parts = {
    database: await openDatabase(databaseUrl, teardown, (message) => log.info(message)),
    model: routeRpc(ModelServiceDefinition, noModel, '', teardown),
    bus: teardown.add(new LocalBus(randomUUID())),
    log,
    chartroom: IN_PLACE,
  };
  const services = {
    ...makeServices(parts, { env, databaseUrl, isAlone: false, simulateNew: false }),
    isOffice: true,
  };
  const token = newSecret();
  services.tokens.lend(token, { name: 'command line', role: 'admin' });
  const app = await buildApp(services);
  teardown.add({ close: () => app.close() });
  await app.listen({ host: LOOPBACK, port: 0 });
  const intake = new Intake(services);
  return {
    link: `http://${LOOPBACK}:${(app.server.address() as AddressInfo).port}/#token=${token}`,
    take: (events) => intake.take(events),
  };
}
