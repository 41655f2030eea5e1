import type { Endpoint } from '#runtime/network/rpc/rpc-server';
import type { Environment } from '#runtime/service/environment';

export interface ControlOptions {
  env: Environment;
  /** No other control, gateway or planner shares the database. */
  isAlone: boolean;
  databaseUrl: string;
  rpc: Endpoint;
  /** Admin tokens by name. */
  tokens: Record<string, string | undefined>;
  simulateNew: boolean;
  /** Set where rehearsals get simulated vehicles. A `speed` overrides each campaign's own. */
  simulator?: { speed?: number };
}
