import fastifyStatic from '@fastify/static';
import swagger from '@fastify/swagger';
import { jsonSchemaTransform, serializerCompiler } from 'fastify-type-provider-zod';
import { createHttpServer } from '#runtime/http-server';
import { packagePath } from '#runtime/package-root';
import { readTls } from '#runtime/tls';
import { guardRoutes } from '../access/guard-routes.js';
import { accessRoutes } from '../access/routes.js';
import { setAsideRoutes } from '../journal/set-aside-routes.js';
import { campaignRoutes } from '../campaigns/routes.js';
import { commandRoutes } from '../commanding/routes.js';
import { dataRoutes } from '../data-routes.js';
import { fieldRoutes } from '../fields/routes.js';
import { importRoutes } from '../imports/routes.js';
import { journalRoutes } from '../journal/routes.js';
import { observationRoutes } from '../observations/routes.js';
import { roomRoutes } from '../room-routes.js';
import { vehicleRoutes } from '../vehicles/routes.js';
import type { Api, Services } from './api.js';
import { guardBrowsers } from './browser-guards.js';
import { healthRoutes } from './health.js';

const BODY_LIMIT = 16 * 1024 * 1024;

/** The REST API and the dashboard, not yet listening. */
export async function buildApp(services: Services): Promise<Api> {
  const { log, env } = services;
  const app = createHttpServer(log, BODY_LIMIT, { tls: readTls(env), trustProxy: env.HALOCLINE_TRUST_PROXY });
  app.setSerializerCompiler(serializerCompiler);
  await guardBrowsers(app, services, packagePath('dist/dashboard'));

  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'Halocline',
        version: '1',
        description: 'Errors are RFC 9457 problems (application/problem+json).',
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
  });
  healthRoutes(app, services);
  await app.register((api: Api) => Promise.resolve(apiRoutes(api, services)), { prefix: '/api/v1' });
  await app.register(fastifyStatic, { root: packagePath('dist/dashboard') });
  return app;
}

function apiRoutes(api: Api, services: Services): void {
  guardRoutes(api, services);
  accessRoutes(api, services);
  setAsideRoutes(api, services);
  api.get('/openapi.json', { schema: { summary: 'This document' } }, () => api.swagger());
  for (const routes of [campaignRoutes, vehicleRoutes, observationRoutes, commandRoutes, fieldRoutes])
    routes(api, services);
  importRoutes(api, services);
  roomRoutes(api, services);
  journalRoutes(api, services);
  dataRoutes(api, services);
}
