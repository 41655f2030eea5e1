import { guardRoutes } from './web/access/guard-routes.js';
import { accessRoutes } from './web/access/routes.js';
import { alarmRoutes } from './operations/alarms/routes.js';
import { attentionRoutes } from './operations/alarms/attention-routes.js';
import { webhookRoutes } from './operations/alarms/webhook-routes.js';
import { Analyst } from './archive/analysis/analyst.js';
import { estimateRoutes } from './archive/analysis/estimate-routes.js';
import { analysisRoutes } from './archive/analysis/routes.js';
import { amendRoutes } from './operations/campaigns/amend-routes.js';
import { lifeRoutes } from './operations/campaigns/life-routes.js';
import { holdingRoutes } from './operations/holding/routes.js';
import { sortieRoutes } from './operations/sorties/routes.js';
import { selectSortie } from './operations/sorties/select-sortie.js';
import { campaignRoutes } from './operations/campaigns/routes.js';
import { deskRoutes } from './operations/commanding/desk-routes.js';
import { commandRoutes } from './operations/commanding/routes.js';
import { edrRoutes } from './archive/edr/routes.js';
import { Exporter } from './archive/exports/exporter.js';
import { progressRoutes } from './operations/progress/routes.js';
import { mapRoutes } from './operations/fields/map-routes.js';
import { refitRoutes } from './operations/fields/refit-routes.js';
import { rejectionRoutes } from './operations/fields/rejection-routes.js';
import { scoreRoutes } from './operations/fields/score-routes.js';
import { sectionRoutes } from './operations/fields/section-routes.js';
import { modelStatusRoutes } from './operations/fields/status-routes.js';
import type { Api, Services } from './web/http/api.js';
import { importRoutes } from './archive/imports/routes.js';
import { journalRoutes } from './store/journal/routes.js';
import { setAsideRoutes } from './store/journal/set-aside-routes.js';
import { logbookRoutes } from './operations/logbook/routes.js';
import { queryRoutes } from './archive/observations/query-routes.js';
import { observationRoutes } from './archive/observations/routes.js';
import { replayRoutes } from './operations/replay/routes.js';
import { setupRoutes } from './operations/setup/routes.js';
import { referHeavy, weighing } from './web/office/refer-heavy.js';
import { baseMapRoutes } from './web/tiles/base-map-routes.js';
import { tileRoutes } from './web/tiles/routes.js';
import { trackRoutes } from './archive/tracks/routes.js';
import { trailRoutes } from './operations/trails/routes.js';
import { vehicleRoutes } from './operations/vehicles/routes.js';

/** Every route under /api/v1. */
export function apiRoutes(api: Api, services: Services): void {
  guardRoutes(api, services);
  referHeavy(api, services);
  selectSortie(api, services);
  api.get('/openapi.json', { schema: { summary: 'This document' } }, () => api.swagger());
  void api.register((scope: Api) => {
    // So that the tokens that are remembered for a halt are never behind what this replica has been told.
    scope.addHook('onSend', async ({ method }, { statusCode }) => {
      if (method !== 'GET' && statusCode < 300) await services.tokens.remember().catch(() => undefined);
    });
    return Promise.resolve(accessRoutes(scope, services));
  });
  const groups = [
    setAsideRoutes,
    campaignRoutes,
    lifeRoutes,
    holdingRoutes,
    sortieRoutes,
    vehicleRoutes,
    observationRoutes,
    commandRoutes,
    refitRoutes,
    rejectionRoutes,
    importRoutes,
    alarmRoutes,
    attentionRoutes,
    webhookRoutes,
    deskRoutes,
    logbookRoutes,
    setupRoutes,
    tileRoutes,
    baseMapRoutes,
    trailRoutes,
    journalRoutes,
  ];
  for (const routes of groups) routes(api, services);
  weighing(api, 'always', (scope) => amendRoutes(scope, services));
  weighing(api, 'if large', (scope) => {
    for (const routes of [
      mapRoutes,
      sectionRoutes,
      scoreRoutes,
      modelStatusRoutes,
      progressRoutes,
      replayRoutes,
    ])
      routes(scope, services);
  });

  // Scientists' queries are answered on threads of their own.
  const analyst = new Analyst(services.databaseUrl);
  const exporter = new Exporter(services.databaseUrl);
  api.addHook('onClose', () => Promise.all([analyst.close(), exporter.close()]));
  queryRoutes(api, services, exporter);
  trackRoutes(api, services, analyst, exporter);
  for (const routes of [estimateRoutes, analysisRoutes, edrRoutes]) routes(api, services, analyst);
}
