import type { JournalServiceClient } from '#proto/journal';
import type { Environment } from '#runtime/service/environment';
import type { Outbox } from '#runtime/journal/outbox';
import type { Log } from '#runtime/service/log';
import type { Chartroom } from '#runtime/work/chartroom';
import type { Rehearse } from './rehearse.js';
import type { LinkServer } from './server/link-server.js';

/** What a vehicle's station needs of its gateway. */
export interface StationContext {
  outbox: Outbox;
  control: JournalServiceClient;
  server: LinkServer;
  chartroom: Chartroom;
  env: Environment;
  log: Log;
  rehearse: Rehearse | undefined;
}
