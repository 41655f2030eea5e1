import type { Chartroom } from '#runtime/work/chartroom';
import type { Bus } from '../journal/bus/bus.js';
import type { Log } from './log.js';

/** What every service is given, whether it runs alone or under `up`. */
export interface ServiceContext {
  bus: Bus;
  log: Log;
  /** The secret that services show one another over gRPC. */
  serviceToken: string;
  /** Where the gRPC servers are, as host:port. */
  controlAddress: string;
  modelAddress: string;
  /** In its place, where campaigns do not all have the same model service. */
  modelAddressOf?: (campaign: string) => Promise<string>;
  /** Given to the services whose thread carries commands. Without it, they do all their work in place. */
  chartroom?: Chartroom;
  /** Set where this service has only some of the campaigns, and others of its kind have the rest. */
  lane?: { number: number; has: (campaign: string) => boolean };
}
