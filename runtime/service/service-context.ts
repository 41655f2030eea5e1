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
}
