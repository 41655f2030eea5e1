import Fastify, {
  type FastifyBaseLogger,
  type FastifyError,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type RawReplyDefaultExpression,
  type RawRequestDefaultExpression,
  type RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { z } from 'zod';
import { ClientError } from 'nice-grpc';
import { InputError } from '#lib/core/input-error';
import { DocumentError, parseDocument } from '#lib/core/schema/problems';
import { drainOnClose } from './drain-on-close.js';
import { limitNesting } from './limit-nesting.js';
import type { Tls } from './tls.js';
import { isOutage, Unavailable } from '../service/unavailable.js';
import { sendProblem } from './http-problems.js';
import { TooOften } from './rate-limit.js';
import type { Log } from '../service/log.js';
import { Conflict, Forbidden, NotFound } from '#lib/core/refusals';

export type HttpServer = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

/** How a server meets the network. */
export interface Exposure {
  tls?: Tls;
  /** The addresses, with commas between, of proxies whose X-Forwarded headers are believed. */
  trustProxy?: string;
}

/** Milliseconds for a request to arrive whole. A large upload over a poor link needs minutes. */
const REQUEST_TIMEOUT = 600_000;
const DATABASE_DOWN =
  'The database is not answering. It is safe to send observations again. A stop or an abort still goes through.';

/** A server that validates with zod, and answers every failure with an RFC 9457 problem. */
export function createHttpServer(
  log: Log,
  bodyLimit: number,
  { tls, trustProxy }: Exposure = {},
): HttpServer {
  const handleError = errorHandler(log);
  const app = Fastify({
    // Its types differ, but an HTTPS server is used just as a plain one is.
    ...(tls && ({ https: tls } as object)),
    trustProxy,
    bodyLimit,
    requestTimeout: REQUEST_TIMEOUT,
    forceCloseConnections: true,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 4096 },
    frameworkErrors: (error, request, reply) => void handleError(error, request, reply),
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler<z.ZodType>(({ schema }) => (input) => {
    try {
      return { value: parseDocument(schema, input) };
    } catch (error) {
      return { error: error as Error };
    }
  });
  limitNesting(app);
  drainOnClose(app);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler(({ method, url }, reply) =>
    sendProblem(
      reply,
      404,
      `There is no ${method} ${url.split('?')[0]}. Control lists its routes in /api/v1/openapi.json.`,
    ),
  );
  return app;
}

function errorHandler(
  log: Log,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => FastifyReply {
  return (error, request, reply) => {
    const { statusCode = 500, message } = error;
    // Fastify would hang up on a client that is still sending, which then never reads why.
    if (statusCode === 413) void reply.removeHeader('connection');
    if (error instanceof NotFound) return sendProblem(reply, 404, message);
    if (error instanceof Forbidden) return sendProblem(reply, 403, message);
    if (error instanceof TooOften)
      return sendProblem(reply.header('retry-after', error.seconds), 429, message);
    if (error instanceof Unavailable) return sendProblem(reply.header('retry-after', 1), 503, message);
    if (isOutage(error)) return sendProblem(reply.header('retry-after', 1), 503, DATABASE_DOWN);
    if (error instanceof Conflict) return sendProblem(reply, 409, message);
    if (error instanceof InputError)
      return sendProblem(reply, error instanceof DocumentError ? 400 : 422, message);
    if (error instanceof ClientError)
      return sendProblem(reply, 503, 'The model service is not answering. Try again shortly.');
    if (statusCode === 413)
      return sendProblem(
        reply,
        413,
        request.headers['content-type']?.includes('yaml')
          ? 'The body is over the limit for YAML, which is 1 MiB. Send it as JSON, or move its polygons to files.'
          : `The body is over the limit of ${request.routeOptions.bodyLimit} bytes. Send less at a time.`,
      );
    if (statusCode === 415)
      return sendProblem(reply, 415, 'Send the body with Content-Type: application/json.');
    if (statusCode < 500) return sendProblem(reply, statusCode, message);
    log.error({ err: error }, `${request.method} ${request.routeOptions.url ?? ''} failed.`);
    return sendProblem(
      reply,
      500,
      "The request failed on our side; the server's log has the cause. It is safe to send observations again.",
    );
  };
}
