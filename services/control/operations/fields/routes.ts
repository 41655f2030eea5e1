import type { Api, Services } from '#services/control/web/http/api';
import { mapRoutes } from './map-routes.js';
import { refitRoutes } from './refit-routes.js';
import { rejectionRoutes } from './rejection-routes.js';
import { scoreRoutes } from './score-routes.js';
import { sectionRoutes } from './section-routes.js';
import { modelStatusRoutes } from './status-routes.js';

export function fieldRoutes(api: Api, services: Services): void {
  for (const routes of [
    mapRoutes,
    sectionRoutes,
    scoreRoutes,
    modelStatusRoutes,
    refitRoutes,
    rejectionRoutes,
  ])
    routes(api, services);
}
