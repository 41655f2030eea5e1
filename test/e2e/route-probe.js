// Loaded ahead of the CLI, it prints every route that any of its servers registers, documented or not.
import console from 'node:console';
import { subscribe } from 'node:diagnostics_channel';

subscribe('fastify.initialization', ({ fastify }) =>
  fastify.addHook('onRoute', ({ method, url }) =>
    [method].flat().forEach((each) => console.log(`route ${each} ${url}`)),
  ),
);
