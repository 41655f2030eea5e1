import { guardRoutes } from './access/guard-routes.js';
import { accessRoutes } from './access/routes.js';
import { alarmRoutes } from './alarms/routes.js';
import { Analyst } from './analysis/analyst.js';
import { estimateRoutes } from './analysis/estimate-routes.js';
import { analysisRoutes } from './analysis/routes.js';
import { amendRoutes } from './campaigns/amend-routes.js';
import { campaignRoutes } from './campaigns/routes.js';
import { deskRoutes } from './commanding/desk-routes.js';
import { commandRoutes } from './commanding/routes.js';
import { edrRoutes } from './edr/routes.js';
import { Exporter } from './exports/exporter.js';
import { fieldRoutes } from './fields/routes.js';
import type { Api, Services } from './http/api.js';
import { importRoutes } from './imports/routes.js';
import { journalRoutes } from './journal/routes.js';
import { setAsideRoutes } from './journal/set-aside-routes.js';
import { logbookRoutes } from './logbook/routes.js';
import { queryRoutes } from './observations/query-routes.js';
import { observationRoutes } from './observations/routes.js';
import { replayRoutes } from './replay/routes.js';
import { setupRoutes } from './setup/routes.js';
import { tileRoutes } from './tiles/routes.js';
import { trackRoutes } from './tracks/routes.js';
import { trailRoutes } from './trails/routes.js';
import { vehicleRoutes } from './vehicles/routes.js';

/** Every route under /api/v1. */
export function apiRoutes(api: Api, services: Services): void {
  guardRoutes(api, services);
  api.get('/openapi.json', { schema: { summary: 'This document' } }, () => api.swagger());
  const groups = [
    accessRoutes,
    setAsideRoutes,
    campaignRoutes,
    vehicleRoutes,
    observationRoutes,
    commandRoutes,
    fieldRoutes,
    importRoutes,
    alarmRoutes,
    amendRoutes,
    deskRoutes,
    logbookRoutes,
    replayRoutes,
    setupRoutes,
    tileRoutes,
    trailRoutes,
    journalRoutes,
  ];
  for (const routes of groups) routes(api, services);

  // Scientists' queries are answered on threads of their own.
  const analyst = new Analyst(services.databaseUrl);
  const exporter = new Exporter(services.databaseUrl);
  api.addHook('onClose', () => Promise.all([analyst.close(), exporter.close()]));
  queryRoutes(api, services, exporter);
  trackRoutes(api, services, analyst, exporter);
  for (const routes of [estimateRoutes, analysisRoutes, edrRoutes]) routes(api, services, analyst);
}
