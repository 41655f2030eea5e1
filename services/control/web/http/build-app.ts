import fastifyStatic from '@fastify/static';
import swagger from '@fastify/swagger';
import { jsonSchemaTransform, serializerCompiler } from 'fastify-type-provider-zod';
import { createHttpServer } from '#runtime/network/http-server';
import { packagePath } from '#runtime/system/package-root';
import { readTls } from '#runtime/network/tls';
import { apiRoutes } from '#services/control/api-routes';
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
