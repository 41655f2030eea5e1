import type { Api, Services } from '../http/api.js';
import { mapRoutes } from './map-routes.js';
import { refitRoutes } from './refit-routes.js';
import { rejectionRoutes } from './rejection-routes.js';
import { statusRoutes } from './status-routes.js';

export function fieldRoutes(api: Api, services: Services): void {
  for (const routes of [mapRoutes, statusRoutes, refitRoutes, rejectionRoutes]) routes(api, services);
}
