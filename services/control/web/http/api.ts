import type { Role } from '#lib/api/roles';
import type { Environment } from '#runtime/service/environment';
import type { HttpServer } from '#runtime/network/http-server';
import type { ModelServiceClient } from '#proto/model';
import type { Bus } from '#runtime/journal/bus/bus';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Log } from '#runtime/service/log';
import type { Chartroom } from '#runtime/work/chartroom';
import type { Troubles } from '#services/control/store/troubles';
import type { Office } from '#services/control/web/office/office';
import type { Tokens } from '../access/tokens.js';
import type { Database } from '#services/control/store/database/database';
import type { Journal } from '#services/control/store/journal/journal';
import type { Past } from '#services/control/operations/replay/past';
import type { TileSource } from '../tiles/tile-source.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** The holder of the request's token. */
    actor: string;
    role: Role;
  }
  interface FastifyContextConfig {
    /** The least role that may call a route. Default: viewer to read, and operator for the rest. */
    role?: Role | 'anyone';
    /** Whether a request stops or aborts. Its token then counts as it last did, if the database does not answer. */
    isHalt?: (body: unknown) => boolean;
    /** Whether it is answered on another thread: always, or where its campaign is large. So is any large request. */
    heavy?: 'always' | 'if large';
  }
}

export type Api = HttpServer;

/** What the routes work with. */
export interface Services {
  env: Environment;
  database: Database;
  /** For work in other threads, which need connections of their own. */
  databaseUrl: string;
  journal: Journal;
  tokens: Tokens;
  chartroom: Chartroom;
  /** Where heavy requests are answered, unless that is here. */
  office?: Office;
  /** This is one of the office's threads. It does nothing between jobs, since the next would find it holding a lock. */
  isOffice?: boolean;
  troubles: Troubles;
  model: ModelServiceClient;
  bus: Bus;
  log: Log;
  /** Whether a campaign created over REST is a rehearsal. */
  simulateNew: boolean;
  /** Whether a rehearsal gets simulated vehicles. */
  canRehearse: boolean;
  /** The seconds of a campaign's vehicles in one of ours. */
  paceOf: (campaign: DefinedCampaign) => number;
  past: Past;
  tiles: TileSource | undefined;
}
