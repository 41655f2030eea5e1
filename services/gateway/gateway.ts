import type { JournalServiceClient } from '#proto/journal';
import type { Environment } from '#runtime/environment';
import type { Outbox } from '#runtime/journal/outbox';
import type { Leases } from '#runtime/leases/leases';
import type { Log } from '#runtime/log';
import type { Rehearse } from './rehearse.js';
import type { LinkServer } from './server/link-server.js';
import type { Switchboard } from './switchboard.js';

/** What the campaigns of one gateway share. */
export interface Gateway {
  outbox: Outbox;
  control: JournalServiceClient;
  leases: Leases;
  switchboard: Switchboard;
  server: LinkServer;
  env: Environment;
  log: Log;
  rehearse: Rehearse | undefined;
}
