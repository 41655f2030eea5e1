import type { Bus } from '#runtime/journal/bus/bus';
import type { Leases } from '#runtime/journal/leases/leases';
import type { StationContext } from './station-context.js';
import type { Switchboard } from './switchboard.js';

/** What the campaigns of one gateway share. */
export interface Gateway extends StationContext {
  bus: Bus;
  leases: Leases;
  switchboard: Switchboard;
}
