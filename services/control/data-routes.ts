import { Analyst } from './analysis/analyst.js';
import { estimateRoutes } from './analysis/estimate-routes.js';
import { analysisRoutes } from './analysis/routes.js';
import { edrRoutes } from './edr/routes.js';
import { Exporter } from './exports/exporter.js';
import type { Api, Services } from './http/api.js';
import { queryRoutes } from './observations/query-routes.js';
import { trackRoutes } from './tracks/routes.js';

/** What scientists ask of a campaign's data. */
export function dataRoutes(api: Api, services: Services): void {
  const analyst = new Analyst(services.databaseUrl);
  const exporter = new Exporter(services.databaseUrl);
  api.addHook('onClose', () => Promise.all([analyst.close(), exporter.close()]));
  queryRoutes(api, services, exporter);
  trackRoutes(api, services, analyst, exporter);
  for (const routes of [estimateRoutes, analysisRoutes, edrRoutes]) routes(api, services, analyst);
}
