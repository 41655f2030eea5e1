import { alarmRoutes } from './alarms/routes.js';
import { amendRoutes } from './campaigns/amend-routes.js';
import { deskRoutes } from './commanding/desk-routes.js';
import type { Api, Services } from './http/api.js';
import { logbookRoutes } from './logbook/routes.js';
import { replayRoutes } from './replay/routes.js';
import { setupRoutes } from './setup/routes.js';
import { tileRoutes } from './tiles/routes.js';
import { trailRoutes } from './trails/routes.js';

const GROUPS = [
  alarmRoutes,
  amendRoutes,
  deskRoutes,
  logbookRoutes,
  replayRoutes,
  setupRoutes,
  tileRoutes,
  trailRoutes,
];

/** The routes that a watch in the control room works with. */
export function roomRoutes(api: Api, services: Services): void {
  for (const routes of GROUPS) routes(api, services);
}
