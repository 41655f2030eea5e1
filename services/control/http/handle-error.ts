import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { ClientError } from 'nice-grpc';
import { InputError } from '#lib/input-error';
import { DocumentError } from '#lib/schema/problems';
import { sendProblem } from '#runtime/http-problems';
import type { Log } from '#runtime/log';
import { Conflict, NotFound } from '#lib/fleet/refusals';

export function errorHandler(
  log: Log,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => FastifyReply {
  return (error, request, reply) => {
    const { statusCode = 500, message } = error;
    if (error instanceof NotFound) return sendProblem(reply, 404, message);
    if (error instanceof Conflict) return sendProblem(reply, 409, message);
    if (error instanceof InputError)
      return sendProblem(reply, error instanceof DocumentError ? 400 : 422, message);
    if (error instanceof ClientError)
      return sendProblem(reply, 503, 'The model service is not answering. Try again shortly.');
    if (statusCode === 413)
      return sendProblem(
        reply,
        413,
        `The body is over the limit of ${request.routeOptions.bodyLimit} bytes. Send less at a time.`,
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
