import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Unavailable } from '#runtime/service/unavailable';

/** Marks a call from another gateway, which must not be passed on again. */
const PASSED_ON = 'x-halocline-passed-on';
/** Milliseconds. */
const TIMEOUT = 15_000;

export function isPassedOn({ headers }: FastifyRequest): boolean {
  return PASSED_ON in headers;
}

interface Call {
  path: string;
  headers: Record<string, string>;
  body: string | Readable;
}

interface Answer {
  status: number;
  type: string;
  body: Buffer;
}

/** POSTs to another gateway's link port. Not by fetch, which would double the cost of a report that is passed on. */
export function callPeer(address: string, { path, headers, body }: Call, timeout = TIMEOUT): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const fail = (): void =>
      reject(new Unavailable('The gateway that holds this vehicle is not answering. Try again shortly.'));
    const options = { method: 'POST', path, headers: { ...headers, [PASSED_ON]: '1' }, timeout };
    const request = (address.startsWith('https:') ? https : http).request(address, options);
    request.on('error', fail).on('timeout', () => request.destroy());
    request.on('response', (response: IncomingMessage) => {
      const chunks: Buffer[] = [];
      const {
        statusCode: status = 502,
        headers: { 'content-type': type = 'application/json' },
      } = response;
      response.on('error', fail).on('data', (chunk: Buffer) => chunks.push(chunk));
      response.on('end', () => resolve({ status, type, body: Buffer.concat(chunks) }));
    });
    if (typeof body === 'string') request.end(body);
    else body.on('error', () => request.destroy()).pipe(request);
  });
}

/** Hands a request, whose body has not been read, to the gateway that holds its vehicle. */
export async function passOn(
  address: string,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  if (isPassedOn(request))
    throw new Unavailable('This vehicle is passing to another gateway. Try again shortly.');
  const { authorization = '', 'content-type': type = 'application/json' } = request.headers;
  const headers = { authorization, 'content-type': type };
  const answer = await callPeer(address, { path: request.url, headers, body: request.raw });
  if (answer.status === 429 || answer.status === 503) void reply.header('retry-after', 1);
  return reply.code(answer.status).type(answer.type).send(answer.body);
}
